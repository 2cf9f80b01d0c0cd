import type { ErrorCode } from '../../common/errors.js'
import type { Listening } from '../../wasm/generated/glue.js'
import type { Untyped } from '../types/api.js'

/** What hears an event. */
export type Listener = (...payload: Untyped[]) => unknown

/** One event of one plugin. It exists from its first listener until the kernel says to forget it. */
export interface Topic {
  readonly source: string
  readonly event: string
  /** A copy of the kernel's list, until that changes. */
  listeners: Subscription[] | undefined
  /** The last payload, for later listeners. */
  memory: unknown[] | undefined
}

/** The listener that goes with one row of the kernel's subscription table. */
export interface Subscription {
  readonly id: number
  readonly owner: Subscriber
  readonly topic: Topic
  readonly how: Listening
  /** Absent once the subscription has ended. */
  listener: Listener | undefined
}

/** A plugin, as one that listens and emits. */
export interface Subscriber {
  readonly name: string
  readonly id: number
  readonly subscriptions: Set<Subscription>
  /** Its own events that have, or have had, a listener. */
  readonly topics: Map<string, Topic>
  report(code: ErrorCode, message: string, cause?: unknown): void
}
