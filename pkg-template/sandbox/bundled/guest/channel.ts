import { encode } from '../../script/codec.js'
import type { FromScript, Result } from '../../script/protocol.js'

/** Sends a packet to the host. */
export type Post = (text: string, bytes?: ArrayBuffer) => void

/** A listener or a callback of the script's. */
export type Callback = (...args: never[]) => unknown

function textOf(thrown: unknown): string {
  try {
    return String(thrown)
  } catch {
    return 'a value that cannot be shown'
  }
}

/** The script's end of its connection. The script can tamper with this code, so it guards nothing. */
export class Channel {
  readonly #pending = new Map<
    number,
    [resolve: (value: unknown) => void, reject: (reason: unknown) => void]
  >()
  #lastId = 0

  constructor(private readonly post: Post) {}

  send(message: FromScript): void {
    const { text, bytes } = encode(message, true)
    if (bytes) this.post(text, bytes)
    else this.post(text)
  }

  /** Sends the message that `make` builds round a new id, and waits for its result. */
  request(make: (id: number) => FromScript): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId
      this.send(make(id))
      this.#pending.set(id, [resolve, reject])
    })
  }

  /** Waits for a result whose id the host has chosen. */
  resultOf(id: number): Promise<unknown> {
    return new Promise((resolve, reject) => this.#pending.set(id, [resolve, reject]))
  }

  settle([, id, ok, value]: Result): void {
    this.#pending.get(id)?.[ok ? 0 : 1](value)
    this.#pending.delete(id)
  }

  /** Runs a listener. What it throws or rejects with goes to the host, and stops no other listener. */
  guard(callback: Callback, args: unknown[]): void {
    try {
      const result = callback(...(args as never[]))
      if (result instanceof Promise) result.catch((error) => this.report(error))
    } catch (error) {
      this.report(error)
    }
  }

  /** Tells the host of an error that nothing caught. */
  report(error: unknown): void {
    this.send(['uncaught', error instanceof Error ? error : new Error(textOf(error))])
  }
}

/** Throws unless an argument of `user` has the given type. */
export function expect(value: unknown, type: 'string' | 'function', user: string): void {
  if (typeof value !== type) throw new TypeError(`${user} needs a ${type}, not ${typeof value}.`)
}
