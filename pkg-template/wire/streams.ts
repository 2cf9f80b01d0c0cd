import { failure } from '../common/errors.js'
import { isObject } from '../common/values.js'
import type { Envelope, Send } from './envelope.js'
import { packError, unpackError } from './errors.js'

/** How many items a producer may be ahead of its consumer. */
const WINDOW = 16

/** Runs one step of a producer's iterator, for instance under the identity of its caller. */
export type RunStep = <T>(step: () => T) => T | Promise<Awaited<T>>

/** One end of a stream. It hears the peer's envelopes, and `fail` ends it from this side. */
interface End {
  hear(envelope: Envelope): void
  fail(reason: unknown): void
}

/** Whether a result is to cross the lane as a stream. */
export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return isObject(value) && Symbol.asyncIterator in value
}

/** The open streams of one connection, in both directions. A stream has the id of the call that returned it. */
export class Streams {
  /** Streams that this side writes, by the id of the peer's call. */
  readonly producers = new Map<unknown, End>()
  /** Streams that this side reads, by the id of its own call. */
  readonly consumers = new Map<unknown, End>()
  readonly #send: Send

  /** `send` must throw for a value that cannot be cloned, and for nothing else. */
  constructor(send: Send) {
    this.#send = send
  }

  /** The end that is to hear a `pull`, `stop`, `yield` or `end`, unless its stream is over. */
  endFor({ action, id }: Envelope): End | undefined {
    return (action === 'pull' || action === 'stop' ? this.producers : this.consumers).get(id)
  }

  /** Ends every stream: readers get `reason` after the items that have arrived, and iterators are closed. */
  failAll(reason: unknown): void {
    this.producers.forEach((end) => end.fail(reason))
    this.consumers.forEach((end) => end.fail(reason))
  }

  /**
   * Serves `iterable` as the stream `id`; the caller sends the response with `stream: true`. Nothing is read
   * before the first `pull`. Resolves as soon as the stream is over, to whether it was cut short. Never rejects.
   */
  produce(id: number, iterable: AsyncIterable<unknown>, run: RunStep = (step) => step()): Promise<boolean> {
    const iterator = iterable[Symbol.asyncIterator]()
    // A peer that uses an id again must not leave the earlier iterator open.
    this.producers.get(id)?.fail('A stream was lost.')
    return new Promise((resolve) => {
      let credits = 0
      let isReading = false
      let isOver = false

      const finish = async (isCutShort: boolean, failed?: Envelope) => {
        if (isOver) return
        isOver = true
        this.producers.delete(id)
        resolve(isCutShort)
        this.#send({ action: 'end', id, ...failed })
        try {
          if (isCutShort) await run(() => iterator.return?.())
        } catch {
          // The consumer has left, so there is nobody to tell that the clean-up failed.
        }
      }
      const fail = (reason: unknown) => finish(true, packError(reason))

      const read = async () => {
        for (isReading = true; credits > 0 && !isOver; credits--) {
          // oxlint-disable-next-line no-await-in-loop -- items are read in order
          const { done, value } = await run(() => iterator.next())
          if (done || isOver) return finish(false)
          this.#send({ action: 'yield', id, payload: value })
        }
        isReading = false
      }

      const hear = ({ action, payload }: Envelope) => {
        if (action === 'stop') return finish(true)
        if (typeof payload === 'number') credits = Math.min(credits + payload, WINDOW)
        if (!isReading) read().catch(fail)
      }
      this.producers.set(id, { hear, fail })
    })
  }

  /** Reads the stream `id`, after a response with `stream: true`. Leaving a `for await` stops the producer. */
  consume(id: number): AsyncIterableIterator<unknown> {
    const items: unknown[] = []
    const readers: ((result: IteratorResult<unknown> | Promise<never>) => void)[] = []
    /** Items that were asked for and have not been read yet. */
    let ahead = 0
    let isOver = false
    let failed: unknown

    const serve = () => {
      for (const reader of readers.splice(0, isOver ? readers.length : items.length)) {
        if (items.length) {
          ahead--
          reader({ done: false, value: items.shift() })
        } else {
          reader(failed ? Promise.reject(failed) : { done: true, value: undefined })
          failed = undefined
        }
      }
      if (!isOver && ahead <= WINDOW / 2) {
        this.#send({ action: 'pull', id, payload: WINDOW - ahead })
        ahead = WINDOW
      }
    }

    const finish = (isCutShort: boolean, reason?: unknown) => {
      if (isCutShort && !isOver) this.#send({ action: 'stop', id })
      isOver = true
      failed = reason
      this.consumers.delete(id)
      serve()
    }
    const fail = (reason: unknown) => finish(true, reason)

    const hear = (envelope: Envelope) => {
      if (envelope.action === 'end') {
        finish(false, unpackError(envelope))
      } else if (items.length < ahead) {
        items.push(envelope.payload)
        serve()
      } else {
        fail(failure('BAD_MESSAGE', 'A stream sent too much.'))
      }
    }
    this.consumers.set(id, { hear, fail })

    return {
      [Symbol.asyncIterator]() {
        return this
      },
      next: () =>
        new Promise((resolve) => {
          readers.push(resolve)
          serve()
        }),
      async return(value) {
        items.length = 0
        finish(true)
        return { done: true, value }
      },
    }
  }
}
