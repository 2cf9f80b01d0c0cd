import { failure } from '../common/errors.js'
import { Plugin, recordOf } from '../host/internal.js'
import { callerOf } from './caller.js'

const MAX_TITLE_LENGTH = 1000

// Not `#private`, so that a framework may wrap the plugin in a proxy, and then follows `focused`.
const holder = Symbol()

/**
 * The `app` service of 2018 plugins: their titles, and which of them has the focus.
 * A host adds its own methods, such as `getExecutionContextProvider`, in a subclass.
 */
export class AppPlugin extends Plugin {
  /** @internal */
  [holder]?: string

  /** @param methods The names of the subclass's methods that plugins may call. */
  constructor(methods: readonly string[] = []) {
    super({ name: 'app', methods: ['updateTitle', ...methods] })
  }

  /** The plugin that has the focus. */
  get focused(): string | undefined {
    return this[holder]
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
    if (name === this[holder]) return
    this[holder] = name
    if ((this[recordOf]?.state ?? 'inactive') !== 'inactive') this.emit('focusChanged', name)
  }

  /** For the host. Sends the notification `key/type` to every 2018 plugin. */
  broadcast(key: string, type: string, ...values: unknown[]): void {
    this.emit('broadcast', key, type, values)
  }

  override activate() {
    // Only an event that has had a listener is replayed, and a plugin may start after it was given the focus.
    this.subscribe('app', 'focusChanged', () => {})
    if (this[holder] !== undefined) this.emit('focusChanged', this[holder])
    return super.activate()
  }
}
