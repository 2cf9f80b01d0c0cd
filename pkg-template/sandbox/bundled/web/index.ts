// The web's globals. QuickJS reads this only when a script first uses one of them.
import { AbortController, AbortSignal } from './abort.js'
import { crypto } from './crypto.js'
import { CustomEvent, Event, EventTarget } from './events.js'
import { DOMException } from './exception.js'
import { fetch } from './fetch.js'
import { Headers } from './headers.js'
import { ask, connect, host, type Host } from './host.js'
import { Intl, localeCompare, localize } from './intl.js'
import { TextDecoder, TextEncoder } from './text.js'
import { URL, URLSearchParams } from './url.js'

/** What {@link boot} gives. */
export type Web = ReturnType<typeof boot>

function structuredClone(value: unknown): unknown {
  try {
    const { text, bytes } = host.encode(value, true)
    return host.decode(text, bytes)
  } catch (error) {
    if (Object(error).code !== 'NOT_CLONEABLE') throw error
    const message = (error as Error).message.replace('pass into or out of a script', 'be cloned')
    throw new DOMException(message, 'DataCloneError')
  }
}

/** Makes the globals, and what is behind the language's locale-aware methods. */
export function boot(given: Host) {
  connect(given)
  const globals = {
    AbortController,
    AbortSignal,
    CustomEvent,
    DOMException,
    Event,
    EventTarget,
    Headers,
    Intl,
    TextDecoder,
    TextEncoder,
    URL,
    URLSearchParams,
    atob: (text: unknown) => ask('atob', String(text)),
    btoa: (text: unknown) => ask('btoa', String(text)),
    crypto,
    fetch,
    performance: { now: () => ask('now'), timeOrigin: Date.now() - ask('now') },
    structuredClone,
  }
  // The build shortens the names of classes, and libraries read them.
  for (const [name, value] of Object.entries(globals)) {
    if (typeof value === 'function') Object.defineProperty(value, 'name', { value: name })
  }
  return { globals, localeCompare, localize }
}
