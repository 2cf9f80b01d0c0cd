import { FENCED, type Envelope, type Send } from '../wire/envelope.js'
import type { PluginOptions } from './options.js'

/** The plugin's end of a transport. */
export interface ClientConnector {
  /** Sends a message to the host, or throws. `transfer` is only given if `canTransfer` is set. */
  send(message: Envelope, transfer?: MessagePort[]): void
  /** Registers the function that takes the host's messages. */
  on(callback: (message: Envelope) => void): void
  /** Registers a function to call when the transport ends, so that calls in flight reject. */
  onClose?(callback: () => void): void
  /** Whether `send` can transfer a `MessagePort`, which the fast lane needs. */
  canTransfer?: boolean
  /** @internal A lane that the transport has agreed on by itself, as it cannot carry a port. */
  lane?: Send
}

/** Talks to the page that started this worker. */
export function workerConnector(): ClientConnector {
  return {
    canTransfer: true,
    send: (message, transfer) => postMessage(message, { transfer }),
    on: (callback) => addEventListener('message', (event) => callback(event.data)),
  }
}

/**
 * Talks to the host's window, and to no other. A parent cannot change its origin and keep its frames.
 *
 * The host's code need not run in the parent: the frame may be in a second window, or behind a fence. So the hello
 * has a token, which only the parent gets to see, and the window that gives it back is the host's too.
 */
export function frameConnector({ devMode, allowOrigins = devMode && [] }: PluginOptions): ClientConnector {
  // A list that cannot be read allows nobody.
  const allowed =
    typeof allowOrigins === 'string'
      ? fetch(allowOrigins)
          .then(async (response) => [...(await response.json())])
          .catch((error): string[] => {
            console.error(error)
            return []
          })
      : allowOrigins
  const client = String(crypto.getRandomValues(new Uint32Array(4)))
  let hello: Envelope | undefined
  let host: unknown
  return {
    canTransfer: true,
    // Nothing but the request for a handshake is sent before the host has passed the check below.
    send(message, transfer) {
      hello = message.client ? { ...message, client } : undefined
      parent.postMessage(hello ?? message, '*', transfer)
    },
    on: (callback) =>
      addEventListener('message', async ({ source, origin, data }) => {
        if (data?.client === client) host = source
        // A host of the first release gives no token back, and names a frame that it has fenced.
        if (!source || (source !== host && source !== (window.name === FENCED ? parent.parent : parent))) {
          // It may be the host, which did not yet listen in this window when the hello went.
          if (hello && data?.key === 'handshake') parent.postMessage(hello, '*')
        } else if ((await allowed)?.includes(origin) ?? true) callback(data)
        else console.error(`${origin} is not in allowOrigins.`)
      }),
  }
}
