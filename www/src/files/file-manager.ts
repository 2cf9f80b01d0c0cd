import { Plugin } from 'mortise-engine'
import { normalize, type Workspace } from './workspace.js'

/** How long typing must pause before plugins hear `fileSaved`. The file itself is saved at once. */
const TYPING_PAUSE_MS = 200

/** Throws unless the user lets the plugin's current caller do `action`. */
export async function needConsent(plugin: Plugin, method: string, action: string): Promise<void> {
  if (!(await plugin.askUserPermission(method, `It wants to ${action}.`))) {
    throw new Error(`The user did not allow the plugin to ${action}.`)
  }
}

/** The workspace as Remix plugins know it. Any plugin may read; a change needs the user's consent. */
export class FileManager extends Plugin {
  readonly #workspace: Workspace

  constructor(workspace: Workspace) {
    super({
      name: 'fileManager',
      displayName: 'Files',
      // An open prompt must not hold up other plugins' reads.
      concurrent: true,
      methods: [
        'getCurrentFile',
        'open',
        'closeFile',
        'closeAllFiles',
        'readFile',
        'readdir',
        'writeFile',
        'copyFile',
        'rename',
        'mkdir',
        'remove',
        'getFile',
        'setFile',
        'getFolder',
        'switchFile',
      ],
    })
    this.#workspace = workspace
  }

  override onActivation(): void {
    const pauses = new Map<string, number>()
    const announceSaved = (path: string) => {
      pauses.delete(path)
      if (this.#workspace.isFile(path)) this.emit('fileSaved', path)
    }
    this.#workspace.changed.listen((...[event, ...details]) => {
      if (event !== 'fileSaved') return this.emit(event, ...details)
      const path = details[0]!
      clearTimeout(pauses.get(path))
      pauses.set(path, setTimeout(announceSaved, TYPING_PAUSE_MS, path))
    })
  }

  getCurrentFile(): string {
    if (!this.#workspace.current) throw new Error('No file is open.')
    return this.#workspace.current
  }

  open(path: string): void {
    this.#workspace.open(normalize(path))
  }

  closeFile(path?: string): void {
    if (path === undefined || normalize(path) === this.#workspace.current) this.#workspace.close()
  }

  readFile(path: string): string {
    return this.#workspace.read(normalize(path))
  }

  readdir(path = ''): Record<string, { isDirectory: boolean }> {
    const children = this.#workspace.list(normalize(path))
    return Object.fromEntries(children.map((child) => [child.path, { isDirectory: child.isDirectory }]))
  }

  async writeFile(path: string, text: string): Promise<void> {
    const file = normalize(path)
    await needConsent(this, 'writeFile', `write "${file}"`)
    this.#workspace.write(file, text)
  }

  async copyFile(from: string, to: string): Promise<void> {
    await this.writeFile(to, this.readFile(from))
  }

  async rename(from: string, to: string): Promise<void> {
    const [source, target] = [normalize(from), normalize(to)]
    await needConsent(this, 'rename', `rename "${source}" to "${target}"`)
    this.#workspace.rename(source, target)
  }

  async mkdir(path: string): Promise<void> {
    const folder = normalize(path)
    await needConsent(this, 'mkdir', `make the folder "${folder}"`)
    this.#workspace.mkdir(folder)
  }

  async remove(path: string): Promise<void> {
    const target = normalize(path)
    await needConsent(this, 'remove', `delete "${target}"`)
    this.#workspace.remove(target)
  }

  // Older names that plugins still use.
  readonly getFile = this.readFile
  readonly setFile = this.writeFile
  readonly getFolder = this.readdir
  readonly switchFile = this.open
  readonly closeAllFiles = () => this.closeFile()
}
