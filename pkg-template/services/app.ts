import { failure } from '../host/errors.js'
import { release } from '../host/internals.js'
import { Plugin } from '../host/plugin.js'
import { callerOf } from './caller.js'

const MAX_TITLE_LENGTH = 1000

/**
 * The `app` service of 2018 plugins: their titles, and which of them has the focus.
 * A host adds its own methods, such as `getExecutionContextProvider`, in a subclass.
 */
export class AppPlugin extends Plugin {
  #focused?: string
  #isActive = false

  /** @param methods The names of the subclass's methods that plugins may call. */
  constructor(methods: readonly string[] = []) {
    super({ name: 'app', methods: ['updateTitle', ...methods] })
  }

  /** The plugin that has the focus. */
  get focused(): string | undefined {
    return this.#focused
  }

  /** For plugins. Emits `titleChanged(name, title)`. The title is the caller's text: show it as text. */
  updateTitle(title: string): void {
    const name = callerOf(this, 'updateTitle')
    if (typeof title !== 'string' || title.length > MAX_TITLE_LENGTH) {
      throw failure(
        'INVALID_ARGUMENT',
        `The title of "${name}" must be text of at most ${MAX_TITLE_LENGTH} characters.`,
      )
    }
    this.emit('titleChanged', name, title)
  }

  /** For the host. Gives the focus to a plugin, or to none, and emits `focusChanged(name)` if it moved. */
  focus(name?: string): void {
    if (name === this.#focused) return
    this.#focused = name
    if (this.#isActive) this.emit('focusChanged', name)
  }

  /** For the host. Sends the notification `key/type` to every 2018 plugin. */
  broadcast(key: string, type: string, ...values: unknown[]): void {
    this.emit('broadcast', key, type, values)
  }

  override activate() {
    this.#isActive = true
    // Only an event that has had a listener is replayed, and a plugin may start after it was given the focus.
    this.subscribe('app', 'focusChanged', () => {})
    if (this.#focused !== undefined) this.emit('focusChanged', this.#focused)
    return super.activate()
  }

  /** @internal */
  override [release](): void {
    this.#isActive = false
  }
}
