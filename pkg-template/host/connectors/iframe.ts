import { core } from '../../wasm/load.js'
import { PluginConnector, type PluginConnectorOptions } from '../connector.js'
import { failure } from '../errors.js'
import { kindOf, open } from '../internals.js'
import { addView, removeView } from '../plugins/view-slot.js'
import { profileOf, report } from '../privileges.js'
import type { Message } from '../types/message.js'
import type { ExternalProfile, LocationProfile, Profile } from '../types/profile.js'
import { safeUrl } from './address.js'
import { fence, type Fence } from './fence.js'

/** The profile of a plugin in a frame. */
export type IframeProfile = Profile & LocationProfile & ExternalProfile

/** A 2018 plugin's declaration. Its title is its name. */
export type IframeDeclaration = { title: string; url: string } & Partial<IframeProfile>

/** The options of a plugin in a frame. */
export interface IframeOptions extends PluginConnectorOptions {
  /**
   * Gives the frame an opaque origin: no storage, no cookies, and no way into a host on the same origin. It is
   * held in a second frame that keeps it on its URL's origin, so the host's messages come from `parent.parent`.
   * Its module scripts, fonts and fetches must be served with CORS, even from its own server.
   */
  isolate?: boolean
  /** The host plugin that shows the frame, if the profile names none. */
  location?: string
}

// Not `#private`, which fails on a plugin that a framework has wrapped in a proxy.
const fenceOf = Symbol()

const SANDBOX = 'allow-popups allow-scripts allow-forms allow-top-navigation-by-user-activation'

/** A plugin in a frame, which the host plugin named by its `location` shows. */
export class IframePlugin extends PluginConnector {
  declare profile: IframeProfile
  declare protected options: IframeOptions
  /** @internal */
  override readonly [kindOf] = 'iframe'
  // Private on the Remix engine too, but subclasses reach for them.
  private iframe = globalThis.document?.createElement('iframe')
  private url = ''
  private origin = '';
  /** @internal */
  [fenceOf]: Fence | undefined

  constructor(profile: IframeProfile | IframeDeclaration, options?: IframeOptions) {
    const { name, title } = profile as IframeDeclaration
    const declared = name === undefined && { name: title, displayName: title, protocol: '2018', ...profile }
    super((declared || profile) as IframeProfile, options)
  }

  override setOptions(options: Partial<IframeOptions> = {}): void {
    super.setOptions(options)
  }

  /** Makes the frame, has it shown, and waits for its page to answer. */
  async connect(url: string): Promise<unknown> {
    const address = safeUrl(this.name, url, core().Transport.Frame)
    const { origin } = address
    if (!this.iframe) throw failure('CONNECT_FAILED', `Plugin "${this.name}" needs a document for its frame.`)
    this.url = url
    let view = this.render()
    const frame = view.tagName === 'IFRAME' ? (this.iframe = view) : this.iframe
    const isOpaque =
      !origin.includes('://') ||
      origin === 'file://' ||
      frame.getAttribute('sandbox')?.includes('allow-same-origin') === false
    this.origin = isOpaque ? '*' : origin
    if (!isOpaque && origin === location.origin) {
      const advice = 'Serve it from another origin, or with CORS and the option isolate.'
      report(
        this,
        'NOT_ISOLATED',
        `Plugin "${this.name}" shares the host's origin, and can do all that it can. ${advice}`,
      )
    }
    const connection = this[open]()
    connection.advice =
      `${address.href} is a page that starts a client, and that the client allows this host's origin` +
      (isOpaque ? '. An isolated frame also needs CORS on its module scripts' : '')
    const onMessage = this.getMessage.bind(this)
    this[fenceOf] = isOpaque ? fence(frame, address, onMessage, (why) => connection.drop(why)) : undefined
    if (this[fenceOf] && view === frame) view = this[fenceOf].element
    const onLoad = () => connection.tell((link, now) => link.loaded(now))
    connection.listeners = core().watchFrame(window, frame, isOpaque ? 'null' : origin, onMessage, onLoad)
    const connected = connection.connected()
    const panel = this.profile.location ?? this.options.location ?? profileOf(this, 'sidePanel')?.name
    view.hidden = !panel
    if (!panel) document.body.append(view)
    return panel ? Promise.race([connected, addView(this, panel, view).then(() => connected)]) : connected
  }

  /** Takes the frame out of the page, which ends its code. */
  disconnect(): Promise<unknown> {
    this.iframe?.remove()
    this[fenceOf]?.remove()
    return removeView(this)
  }

  /** Sets the frame up. */
  render(): HTMLIFrameElement {
    const { iframe, name, profile } = this
    if (iframe.contentWindow) throw failure('CONNECT_FAILED', `${name} plugin is already rendered`)
    iframe.setAttribute('sandbox', this.options.isolate ? SANDBOX : `${SANDBOX} allow-same-origin`)
    iframe.setAttribute('seamless', 'true')
    iframe.id = `plugin-${name}`
    iframe.title = profile.displayName ?? name
    iframe.src = this.url
    return iframe
  }

  protected send(message: Partial<Message>): void {
    const target = this.iframe?.contentWindow
    if (!target) throw failure('DISCONNECTED', `The frame of "${this.name}" is not in the page.`)
    target.postMessage(message, this.origin)
  }
}
