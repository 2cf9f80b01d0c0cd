import { allowAttribute } from '../../dom/allow.js'
import { html } from '../../dom/build.js'
import { trustedHtml } from '../../dom/trusted.js'
import { content, guard } from '../embedded/frame.js'
import { policyFor, sandboxFor, type ViewRights } from './policy.js'
import { SIGNAL, type Signal } from './signals.js'

/** What a frame tells its view. */
export interface FrameEvents {
  message(data: unknown): void
  signal(signal: Signal): void
  load(): void
}

const FILL = 'iframe { position: fixed; inset: 0; width: 100%; height: 100%; border: 0 }'

function iframe(title: string, rights: ViewRights, markup: string): HTMLIFrameElement {
  const frame = html('iframe', {
    sandbox: sandboxFor(rights),
    allow: allowAttribute(rights.allow, { opaque: true }),
    title,
    referrerpolicy: 'no-referrer',
  })
  frame.srcdoc = trustedHtml(`<!doctype html>${markup}`)
  return frame
}

/** The document of the guard frame. */
function guardAround(view: HTMLIFrameElement, network: string[]): string {
  const head = html(
    'head',
    {},
    html('meta', { 'http-equiv': 'Content-Security-Policy', content: policyFor(network) }),
    html('title', {}, view.title),
    html('style', {}, FILL),
    html('script', {}, guard),
  )
  return html('html', { lang: document.documentElement.lang }, head, html('body', {}, view)).outerHTML
}

/**
 * A plugin's HTML in a frame with an opaque origin, inside a guard frame that holds the policy.
 * A document's own policy cannot stop it from navigating to any address; its parent's `frame-src` does.
 */
export class Frame {
  readonly element: HTMLIFrameElement
  readonly #listening = new AbortController()

  constructor(markup: string, title: string, rights: ViewRights, events: FrameEvents) {
    // Our script stays on one line, so that an error's line is that of the plugin's markup.
    const view = iframe(title, rights, `<script>${content.trim()}</script>${markup}`)
    this.element = iframe(title, rights, guardAround(view, rights.network))
    // Where the schemes of a page and its frame differ, the browser paints the frame opaque.
    this.element.style.cssText = 'display: block; border: 0; max-width: 100%; color-scheme: light'

    const { signal } = this.#listening
    this.element.addEventListener('load', events.load, { signal })
    const hear = ({ source, data }: MessageEvent) => {
      if (!source || source !== this.element.contentWindow) return
      if (data?.[SIGNAL]) events.signal(data)
      else events.message(data)
    }
    addEventListener('message', hear, { signal })
  }

  post(message: unknown): void {
    this.element.contentWindow?.postMessage(message, '*')
  }

  remove(): void {
    this.#listening.abort()
    this.element.remove()
  }
}
