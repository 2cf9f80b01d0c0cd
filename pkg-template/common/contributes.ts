// What a plugin declares under `contributes`, as its author writes it.

interface Conditional {
  /** The condition under which it applies. */
  when?: string
}

interface CommandEntry {
  /** Its id. The plugin's name and a dot may be left out. */
  command: string
  title: string
  /** The exposed method that it calls. By default, the id. */
  method?: string
  shortTitle?: string
  category?: string
  icon?: string
  /** The condition under which the user can run it. */
  enablement?: string
}

interface MenuEntry extends Conditional {
  command: string
  /** Such as `navigation` or `edit@2`. */
  group?: string
}

interface KeybindingEntry extends Conditional {
  command: string
  /** Such as `ctrl+shift+p`. `mac`, `win` and `linux` replace it on their systems. */
  key: string
  mac?: string
  win?: string
  linux?: string
  args?: unknown
}

interface ViewEntry extends Conditional {
  id: string
  name: string
  icon?: string
}

interface StatusBarEntry extends Conditional {
  id: string
  text: string
  name?: string
  tooltip?: string
  command?: string
  alignment?: 'left' | 'right'
  priority?: number
}

interface SettingsSection {
  title?: string
  /** A JSON Schema for each setting. */
  properties: Record<string, object>
}

interface LanguageEntry {
  id: string
  aliases?: readonly string[]
  /** Each with its dot. */
  extensions?: readonly string[]
  filenames?: readonly string[]
}

/** What a plugin adds to an IDE, for the `contributes` of its profile. */
export interface Contributes {
  commands?: readonly CommandEntry[]
  /** By the menu's id. */
  menus?: Record<string, readonly MenuEntry[]>
  keybindings?: readonly KeybindingEntry[]
  /** By location. */
  views?: Record<string, readonly ViewEntry[]>
  statusBarItems?: readonly StatusBarEntry[]
  configuration?: SettingsSection | readonly SettingsSection[]
  languages?: readonly LanguageEntry[]
  languageServers?: readonly { languages: readonly string[] }[]
  /** A point that the host has added. */
  [point: string]: unknown
}
