// A channel in the shapes that two editors' clients take. Neither library is imported.
import type { LanguageChannel, LspMessage } from './messages.js'

type TextHandler = (message: string) => void

interface Subscription {
  dispose(): void
}

/** The `Transport` for `LSPClient.connect` of `@codemirror/lsp-client`. */
export function codeMirrorTransport(channel: LanguageChannel): {
  send(message: string): void
  subscribe(handler: TextHandler): void
  unsubscribe(handler: TextHandler): void
} {
  const stops = new Map<TextHandler, () => void>()
  return {
    send: (message) => channel.send(JSON.parse(message)),
    subscribe(handler) {
      if (stops.has(handler)) return
      stops.set(
        handler,
        channel.subscribe((message) => handler(JSON.stringify(message))),
      )
    },
    unsubscribe(handler) {
      stops.get(handler)?.()
      stops.delete(handler)
    },
  }
}

/** The `MessageReader` and `MessageWriter` of `vscode-jsonrpc`, which Monaco's language client also takes. */
export function jsonRpcTransports(channel: LanguageChannel): {
  reader: {
    listen(callback: (message: LspMessage) => void): Subscription
    onClose(listener: () => unknown): Subscription
    onError(): Subscription
    onPartialMessage(): Subscription
    dispose(): void
  }
  writer: {
    write(message: LspMessage): Promise<void>
    onClose(listener: () => unknown): Subscription
    onError(): Subscription
    end(): void
    dispose(): void
  }
} {
  const stops: (() => void)[] = []
  /** A channel has no partial messages, and its faults come as error responses. */
  const never = () => ({ dispose() {} })

  function onClose(listener: () => unknown): Subscription {
    let isWanted = true
    void channel.closed.then(() => isWanted && listener())
    return { dispose: () => void (isWanted = false) }
  }

  function listen(callback: (message: LspMessage) => void): Subscription {
    const dispose = channel.subscribe(callback)
    stops.push(dispose)
    return { dispose }
  }

  function stopReading(): void {
    for (const stop of stops.splice(0)) stop()
  }

  const close = () => void channel.close()
  return {
    reader: { listen, onClose, onError: never, onPartialMessage: never, dispose: stopReading },
    writer: {
      write: async (message) => channel.send(message),
      onClose,
      onError: never,
      end: close,
      dispose: close,
    },
  }
}
