import { content, guard } from '../embedded/frame.js'
import { policyFor, sandboxFor } from './policy.js'
import { SIGNAL, type Signal } from './signals.js'

/** What a frame tells its view. */
export interface FrameEvents {
  message(data: unknown): void
  signal(signal: Signal): void
  load(): void
}

function iframe(title: string, network: string[], srcdoc: string): HTMLIFrameElement {
  const element = document.createElement('iframe')
  element.setAttribute('sandbox', sandboxFor(network))
  return Object.assign(element, { title, srcdoc, referrerPolicy: 'no-referrer' })
}

/**
 * A plugin's HTML in a frame with an opaque origin, inside a guard frame that holds the policy.
 * A document's own policy cannot stop it from navigating to any address; its parent's `frame-src` does.
 */
export class Frame {
  readonly element: HTMLIFrameElement
  readonly #listening = new AbortController()

  constructor(html: string, title: string, network: string[], events: FrameEvents) {
    const view = iframe(title, network, `<!doctype html><script>${content}</script>${html}`)
    this.element = iframe(
      title,
      network,
      `<!doctype html><meta http-equiv="Content-Security-Policy" content="${policyFor(network)}">` +
        '<style>iframe { position: fixed; inset: 0; width: 100%; height: 100%; border: 0 }</style>' +
        `<script>${guard}</script>${view.outerHTML}`,
    )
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
