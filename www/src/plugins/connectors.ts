import {
  defaultNotifications,
  IframePlugin,
  type IframeProfile,
  type Message,
  WebsocketPlugin,
  WebWorkerPlugin,
} from 'mortise-engine'
import { LanguageServerWorker } from 'mortise-engine/contributions'
import type { Declaration } from './declaration.js'

/** How long a page may take to speak after it has loaded, before the user is told that it has not. */
const PATIENCE_MS = 1500

/** 2018 plugins cannot subscribe, so the host chooses what they hear. */
const notifications = [
  ...defaultNotifications,
  { plugin: 'editor', event: 'currentFileChanged', to: 'all' as const },
  { plugin: 'theme', event: 'themeChanged', to: 'all' as const },
]

/**
 * A frame that needs no handshake to count as running. A browser fires `load` for its own error page too,
 * so the only sign that the plugin is there is that it says something.
 */
export class Frame2018 extends IframePlugin {
  isSilent = false
  readonly #changed: () => void
  #isHeard = false
  #timer: number | undefined

  constructor(profile: IframeProfile, changed: () => void) {
    super(profile, { notifications })
    this.#changed = changed
  }

  override async connect(url: string): Promise<void> {
    clearTimeout(this.#timer)
    this.isSilent = this.#isHeard = false
    await super.connect(url)
    this.#timer = setTimeout(() => this.#setSilent(!this.#isHeard), PATIENCE_MS)
  }

  protected override getMessage(message: Message): Promise<unknown> {
    this.#isHeard = true
    this.#setSilent(false)
    return super.getMessage(message)
  }

  #setSilent(isSilent: boolean): void {
    if (isSilent === this.isSilent) return
    this.isSilent = isSilent
    this.#changed()
  }
}

/** The plugin that a declaration describes. `changed` is called when a frame falls silent or ceases to be. */
export function createConnector({ connector, ...fields }: Declaration, changed: () => void) {
  const activationEvents = fields.activationEvents?.filter((event) => event !== 'onStartupFinished')
  const profile = { ...fields, activationEvents, methods: fields.methods ?? [] }
  // An isolated worker may come from any origin, and cannot read the workbench's storage.
  if (connector === 'worker') return new WebWorkerPlugin(profile, { notifications, isolate: true })
  if (connector === 'language-server') return new LanguageServerWorker(profile, { isolate: true })
  if (connector === 'socket') return new WebsocketPlugin(profile, { notifications })
  const placed = { ...profile, location: 'sidePanel' }
  return profile.protocol ? new Frame2018(placed, changed) : new IframePlugin(placed, { notifications })
}
