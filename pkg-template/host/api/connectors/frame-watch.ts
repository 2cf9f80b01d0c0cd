import { isObject } from '../../../common/values.js'
import type { Watch } from '../../../wasm/generated/glue.js'
import { core } from '../../../wasm/load.js'
import type { Connection } from '../../peer/connection.js'

/** Hears a plugin's frame, and follows it as the host moves it about, to another window too, or takes it away. */
export class FrameWatch {
  readonly #connection: Connection
  readonly #frame: HTMLIFrameElement
  /** What the host has in its page: the frame, or the fence around it. */
  readonly #element: HTMLIFrameElement
  readonly #origin: string
  readonly #watches: Watch[]
  readonly #observer = new MutationObserver(() => this.#follow())
  /** A frame gets a new window each time that it is put in a page. */
  #window: Window | null = null
  #secondWindow: { window: Window; watch: Watch } | undefined

  constructor(connection: Connection, frame: HTMLIFrameElement, element: HTMLIFrameElement, origin: string) {
    this.#connection = connection
    this.#frame = frame
    this.#element = element
    this.#origin = origin
    this.#watches = [
      core().watchFrame(window, frame, origin, this.hear, this.#loaded),
      core().watchStrays(window, frame, origin, this.#hearStray),
    ]
  }

  /** Takes a message from the frame. */
  readonly hear = (data: unknown): void => {
    if (this.#element.contentWindow !== this.#window) this.#follow()
    this.#connection.inbound.deliver(data)
  }

  readonly #loaded = (): void => {
    this.#follow()
    this.#connection.tell((session, now) => session.loaded(now))
  }

  /** A sign-in page on the way is no fault. A client that starts on another origin is the plugin itself. */
  readonly #hearStray = (data: unknown, origin: string): void => {
    const connection = this.#connection
    if (!isObject(data) || data.key !== 'handshake' || connection.status !== 'connecting') return
    connection.drop(
      `its page is on another origin than its url, ${origin}, as after a redirect. Give that address as its url`,
    )
  }

  #follow(): void {
    const connection = this.#connection
    const [before, current] = [this.#window, this.#element.contentWindow]
    if (connection.isClosed || (current === before && !current)) return
    this.#window = current
    this.#observe()
    if (current === before) return
    this.#listenIn(current && this.#element.ownerDocument.defaultView)
    if (!current) this.#leave()
    else if (before || connection.status === 'lost') connection.tell((session, now) => session.moved(now))
  }

  readonly #leave = (): void => {
    if (this.#connection.session?.wasReady()) this.#connection.trouble = 'its frame was taken out of the page'
    this.#connection.tell((session, now) => session.detached(now))
  }

  /** Watches the children of each ancestor, which costs the page far less than a whole tree. */
  #observe(): void {
    this.#observer.disconnect()
    let node = this.#element.parentNode
    for (; node; node = node.parentNode ?? (node as ShadowRoot).host)
      this.#observer.observe(node, { childList: true })
  }

  /** A client posts to its parent, which in a second window is not the host's. */
  #listenIn(holder: Window | null): void {
    this.#secondWindow?.watch.free()
    this.#secondWindow?.window.removeEventListener('pagehide', this.#leave)
    this.#secondWindow = undefined
    if (!holder || holder === window) return
    holder.addEventListener('pagehide', this.#leave)
    const watch = core().watchFrame(holder, this.#frame, this.#origin, this.hear, () => {})
    this.#secondWindow = { window: holder, watch }
  }

  free(): void {
    this.#observer.disconnect()
    this.#listenIn(null)
    for (const watch of this.#watches) watch.free()
  }
}
