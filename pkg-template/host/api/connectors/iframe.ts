import { describe, errorCode, failure } from '../../../common/errors.js'
import { allowAttribute, readAllow, sandboxTokens, type FrameAbility } from '../../../dom/allow.js'
import { core } from '../../../wasm/load.js'
import type { Connection } from '../../peer/connection.js'
import { kindOf, open, stockOf } from '../../records/keys.js'
import type { PluginConnectorOptions } from '../../types/connector.js'
import type { Message } from '../../types/message.js'
import type { ExternalProfile, LocationProfile, Profile } from '../../types/profile.js'
import { PluginConnector, sendOnLane } from '../connector.js'
import { addView, removeView } from '../plugins/view-slot.js'
import { profileOf, report } from '../privileges.js'
import { safeUrl } from './address.js'
import { canFence, fence, type Fence } from './fence.js'
import { FrameWatch } from './frame-watch.js'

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
  /** What its page may do besides: `'downloads'`, `'popups'`, `'dialogs'`, and Permissions-Policy names such as `'clipboard-write'`. */
  allow?: readonly FrameAbility[]
  /** The host plugin that shows the frame, if the profile names none. */
  location?: string
}

// Not `#private`, which fails on a plugin that a framework has wrapped in a proxy.
const fenceOf = Symbol()

const SANDBOX = ['allow-popups', 'allow-scripts', 'allow-forms', 'allow-top-navigation-by-user-activation']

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
    if (isOpaque && !canFence(address)) {
      const why = `no policy can hold an isolated frame to the host name ${address.hostname}. Use one of letters, digits and hyphens`
      throw failure('CONNECT_FAILED', `Plugin "${this.name}" did not connect: ${why}.`)
    }
    const connection = this[open]()
    connection.advice = adviceFor(address, isOpaque)
    connection.pings.mayShowDialog = this.options.allow?.includes('dialogs') === true
    const onBlocked = () => {
      if (connection.status === 'connecting')
        connection.drop('its page went to another origin, as by a redirect, which an isolated frame may not')
    }
    const onMessage = (data: unknown) => watch.hear(data)
    const fenced = isOpaque
      ? fence(frame, address, { onMessage, onBlocked, onFailure: (why) => connection.drop(why) })
      : undefined
    this[fenceOf] = fenced
    if (fenced && view === frame) view = fenced.element
    const watch = new FrameWatch(connection, frame, fenced?.element ?? frame, isOpaque ? 'null' : origin)
    connection.listeners = watch
    const connected = whenConnected(connection, address)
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
    const { isolate: opaque = false } = this.options
    const allow = readAllow(`Plugin "${name}"`, this.options.allow)
    const tokens = new Set([...SANDBOX, ...(opaque ? [] : ['allow-same-origin']), ...sandboxTokens(allow)])
    iframe.setAttribute('sandbox', [...tokens].join(' '))
    if (this.options.allow) iframe.allow = allowAttribute(allow, { opaque }) ?? ''
    iframe.setAttribute('seamless', 'true')
    iframe.id = `plugin-${name}`
    iframe.title = profile.displayName ?? name
    iframe.src = this.url
    return iframe
  }

  /** @internal */
  override get [stockOf](): object {
    return IframePlugin.prototype
  }

  protected send(message: Partial<Message>): void {
    if (sendOnLane(this, message)) return
    const target = this.iframe?.contentWindow
    if (!target) throw failure('DISCONNECTED', `The frame of "${this.name}" is not in the page.`)
    target.postMessage(message, this.origin)
  }
}

const EMBEDDER_ADVICE =
  'its page is served with Cross-Origin-Embedder-Policy and Cross-Origin-Resource-Policy, as the embedder policy of this host asks'

/** What to check if a page never answers. */
function adviceFor({ href }: URL, isOpaque: boolean): string {
  const client = `${href} is a page that starts a client, and that the client allows this host's origin`
  const embedder = globalThis.crossOriginIsolated ? `, and that ${EMBEDDER_ADVICE}` : ''
  return client + embedder + (isOpaque ? '. An isolated frame also needs CORS on its module scripts' : '')
}

/** Resolves when the page has answered. Without `requirePeer`, one that never does is reported, and stays. */
async function whenConnected(connection: Connection, { origin }: URL): Promise<void> {
  const { record } = connection
  const isBlocked = ({ body }: Report) => {
    const { type, blockedURL, disposition } = body as {
      type?: string
      blockedURL?: string
      disposition?: string
    }
    return type === 'navigation' && disposition === 'enforce' && blockedURL?.startsWith(`${origin}/`)
  }
  const onReports = (reports: Report[]) => {
    if (reports.some(isBlocked)) connection.drop(`its page was blocked. Check that ${EMBEDDER_ADVICE}`)
  }
  const observer = globalThis.ReportingObserver && new ReportingObserver(onReports, { types: ['coep'] })
  observer?.observe()
  try {
    await connection.connected()
  } catch (error) {
    if (record.runtime.options.requirePeer || errorCode(error) !== 'CONNECT_FAILED') throw error
    record.report('CONNECT_FAILED', describe(error))
  } finally {
    observer?.disconnect()
  }
}
