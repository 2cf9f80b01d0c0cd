// Contributions as the host reads them. Every text in them is a plugin's own: show it as text.

/** Context keys and their values, which are JSON data. */
export type ContextValues = Record<string, unknown>

/** Something that the user can run. */
export interface Command {
  /** The plugin that declares it. */
  owner: string
  /** Its id, which begins with its owner's name and a dot. */
  command: string
  title: string
  /** The method of its owner that it calls. */
  method: string
  shortTitle?: string
  category?: string
  /** A name, which the host gives a meaning. */
  icon?: string
  /** The condition under which the user can run it. */
  enablement?: string
  /** Whether that condition holds. */
  enabled: boolean
}

/** A command in a menu. */
export interface MenuItem extends Command {
  /** Draw a line between two groups. Empty for an item that has none. */
  group: string
  /** Runs the command, under the grants of the plugin that put it in the menu. */
  run(...args: unknown[]): Promise<unknown>
}

/** A key binding as a plugin or the user writes it. */
export interface KeybindingRule {
  /** A command's id. With `-` before it, the user's rule removes that command's bindings. */
  command: string
  /** Such as `ctrl+shift+p`, or the chord `ctrl+k ctrl+s`. */
  key?: string
  /** In place of `key` on macOS. */
  mac?: string
  /** In place of `key` on Windows. */
  win?: string
  /** In place of `key` on any other system. */
  linux?: string
  when?: string
  /** The one argument of the command. */
  args?: unknown
}

/** A key binding on this platform. */
export interface Keybinding {
  /** The plugin that declares it. Absent for the user's. */
  owner?: string
  /** Whose it is, which decides its precedence. */
  source: 'user' | 'host' | 'plugin'
  /** In lower case, with its modifiers in the order `ctrl+shift+alt+meta`. */
  key: string
  command: string
  when?: string
  args?: unknown
  /** Whether its keys would run it now: its conditions hold, and no other binding goes before it. */
  active: boolean
}

/** A view that a plugin shows once it has started. */
export interface View {
  owner: string
  id: string
  name: string
  /** Where it belongs. */
  location: string
  /** A name, which the host gives a meaning. */
  icon?: string
  when?: string
}

/** An item of the status bar. */
export interface StatusBarItem {
  owner: string
  id: string
  text: string
  /** What to call it in a list of items, or to a screen reader. */
  name?: string
  tooltip?: string
  command?: string
  alignment: 'left' | 'right'
  /** A higher one goes further left. */
  priority: number
  when?: string
  /** Runs its command, if it has one, under the grants of its owner. */
  run?(): Promise<unknown>
}

/** The JSON Schema of a setting. Keywords that are not listed here are as the plugin wrote them. */
export interface SettingSchema {
  type?: string | string[]
  title?: string
  description?: string
  default?: unknown
  enum?: unknown[]
  minimum?: number
  maximum?: number
  [keyword: string]: unknown
}

/** A setting that a plugin declares. */
export interface Setting {
  owner: string
  /** It begins with its owner's name and a dot. */
  key: string
  /** The title of the section that it is declared in. */
  section?: string
  schema: SettingSchema
}

/** A language, and how to tell its files. */
export interface Language {
  owner: string
  id: string
  /** Its names for the user. */
  aliases: string[]
  extensions: string[]
  filenames: string[]
}

/** An entry of each built-in point, as it was declared. */
export interface BuiltInPoints {
  commands: Omit<Command, 'enabled'>
  menus: { owner: string; menu: string; command: string; when?: string; group?: string; order?: number }
  /** `key` is absent if it has none on this platform. */
  keybindings: Omit<Keybinding, 'active' | 'key'> & { owner: string; key?: string }
  views: View
  statusBarItems: Omit<StatusBarItem, 'run'>
  configuration: Setting
  languages: Language
  languageServers: { owner: string; languages: string[] }
}
