import { FENCED } from '../../../wire/envelope.js'

/** A frame of the host's origin that holds a plugin's opaque frame. */
export interface Fence {
  /** Goes in the page in place of the plugin's frame. */
  element: HTMLIFrameElement
  /** Takes it out of the page, and leaves the plugin's frame as it was. */
  remove(): void
}

/** What the owner of a fence hears. */
export interface FenceListeners {
  onMessage(data: unknown): void
  onFailure(why: string): void
  /** The frame has tried to leave its origin. */
  onBlocked(): void
}

/** Whether a policy can name a URL's host. It cannot name one with an underscore, or an IPv6 address. */
export function canFence({ protocol, hostname }: URL): boolean {
  return !protocol.startsWith('http') || /^[a-z\d.-]+$/.test(hostname)
}

/**
 * Keeps an opaque frame on the origin of `url`. Its messages all come from the origin "null", so a stranger's page
 * in it could not be told from the plugin's. But a frame goes only where its parent's policy allows, by link,
 * script or redirect, and the fence is a parent with such a policy.
 */
export function fence(
  frame: HTMLIFrameElement,
  url: URL,
  { onMessage, onFailure, onBlocked }: FenceListeners,
): Fence {
  const element = Object.assign(document.createElement('iframe'), { id: frame.id, title: frame.title })
  const content = `frame-src ${url.protocol.startsWith('http') ? url.origin : url.protocol}`
  frame.replaceWith(element)
  frame.name = FENCED
  element.allow = frame.allow
  frame.style.cssText = 'position:absolute;inset:0;width:100%;height:100%;border:0'
  // Each time that it is put in the page, it has a new, empty document.
  element.addEventListener('load', () => {
    const page = element.contentDocument
    if (!page) return onFailure('a sandboxed host cannot hold an isolated frame')
    page.head.append(
      Object.assign(page.createElement('meta'), { httpEquiv: 'content-security-policy', content }),
    )
    page.addEventListener('securitypolicyviolation', onBlocked)
    // Clients post to their parent, until some of them learn of the host's window from its handshake.
    page.defaultView?.addEventListener('message', ({ data, source }) => {
      if (source && source === frame.contentWindow) onMessage(data)
    })
    page.body.append(frame)
  })
  return {
    element,
    remove() {
      element.remove()
      frame.name = frame.style.cssText = ''
    },
  }
}
