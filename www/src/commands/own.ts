import { Plugin, type Profile } from 'mortise-engine'
import { Signal } from '../signal.js'

/** What the workbench itself contributes, in the same form as any plugin. */
const contributes = {
  commands: [
    { command: 'showCommands', title: 'Show all commands' },
    { command: 'showSettings', title: 'Settings' },
    { command: 'showKeys', title: 'Keyboard shortcuts' },
    { command: 'toggleTheme', title: 'Switch between light and dark' },
    { command: 'addPlugin', title: 'Add a plugin' },
    { command: 'compile', title: 'Compile', category: 'File' },
    { command: 'newFile', title: 'New file', category: 'File' },
    { command: 'renameFile', title: 'Rename', category: 'File', enablement: 'resourcePath' },
    { command: 'deleteFile', title: 'Delete', category: 'File', enablement: 'resourcePath' },
  ],
  menus: {
    commandPalette: [
      { command: 'showCommands', when: 'false' },
      { command: 'compile', when: 'editorLangId == solidity' },
    ],
    'editor/context': [
      { command: 'compile', when: 'editorLangId == solidity', group: 'navigation' },
      { command: 'showCommands' },
    ],
    'editor/title': [
      { command: 'renameFile', group: 'file@1' },
      { command: 'deleteFile', group: 'file@2' },
    ],
    'explorer/context': [
      { command: 'newFile', group: 'navigation' },
      { command: 'renameFile', group: 'file@1' },
      { command: 'deleteFile', group: 'file@2' },
    ],
  },
  keybindings: [
    { command: 'showCommands', key: 'ctrl+shift+p', mac: 'cmd+shift+p' },
    { command: 'showCommands', key: 'f1' },
    { command: 'showSettings', key: 'ctrl+,', mac: 'cmd+,' },
    { command: 'showKeys', key: 'ctrl+k ctrl+s', mac: 'cmd+k cmd+s' },
    { command: 'compile', key: 'ctrl+s', mac: 'cmd+s' },
  ],
  statusBarItems: [{ id: 'keys', text: 'Shortcuts', command: 'showKeys', alignment: 'right' }],
  languages: [
    { id: 'solidity', extensions: ['.sol'] },
    { id: 'markdown', extensions: ['.md'] },
    { id: 'javascript', extensions: ['.js', '.mjs', '.cjs'] },
    { id: 'typescript', extensions: ['.ts', '.mts', '.cts'] },
  ],
} as const satisfies Profile['contributes']

type OwnCommand = (typeof contributes.commands)[number]['command']

/** Those that a plugin may run too, as when its frame forwards a key. The others are the user's alone. */
const OPEN_TO_PLUGINS: string[] = ['showCommands', 'compile'] satisfies OwnCommand[]

/** The plugin `workbench`, whose commands are carried out by the parts of the interface. */
export class OwnCommands extends Plugin {
  readonly #ran = new Signal<[command: string, path?: string]>()

  constructor() {
    const methods = contributes.commands.map(({ command }) => command)
    super({ name: 'workbench', displayName: 'Workbench', methods, contributes })
  }

  /** Carries out a command. `path` is the file that a menu was opened on. */
  handle(command: OwnCommand, run: (path?: string) => unknown): void {
    this.#ran.listen((ran, path) => ran === command && run(path))
  }

  protected override callPluginMethod(key: string, args: unknown[]): unknown {
    if (!this.methods.includes(key)) return super.callPluginMethod(key, args)
    const from = this.currentRequest?.from
    if (from && !OPEN_TO_PLUGINS.includes(key))
      throw new Error(`Only the user may run "${key}", not "${from}".`)
    return this.#ran.fire(key, typeof args[0] === 'string' ? args[0] : undefined)
  }
}
