import { failure } from '../common/errors.js'
import type { Observation } from '../host/internal.js'

/** One call between two plugins. It changes when the call settles. */
export interface RecordedCall {
  from: string
  to: string
  method: string
  args: unknown[]
  status: 'pending' | 'fulfilled' | 'rejected'
  /** The result, or the reason for the rejection. */
  value?: unknown
}

/** One event, whether or not anyone listened. */
export interface RecordedEvent {
  from: string
  event: string
  args: unknown[]
}

interface Waiter {
  from: string
  event: string
  resolve(args: unknown[]): void
  reject(reason: Error): void
}

const isSameEvent = (first: Omit<RecordedEvent, 'args'>) => (second: Omit<RecordedEvent, 'args'>) =>
  first.from === second.from && first.event === second.event

function takeFirst<T>(list: T[], isWanted: (item: T) => boolean): T | undefined {
  const index = list.findIndex(isWanted)
  return index < 0 ? undefined : list.splice(index, 1)[0]
}

const neverCame = (from: string, event: string) =>
  failure('DISPOSED', `The test host was disposed of before "${from}" emitted ${event}.`)

/** Keeps the calls and events of an engine, but for those with which the manager runs it. */
export class Recorder {
  readonly calls: RecordedCall[] = []
  readonly events: RecordedEvent[] = []
  readonly #pending = new Map<number, RecordedCall>()
  /** The events that `nextEvent` has not yet given. */
  readonly #unread: RecordedEvent[] = []
  readonly #waiters: Waiter[] = []
  #isClosed = false

  observe(observation: Observation): void {
    if (observation.type === 'call' && observation.from !== 'manager') {
      const { id, from, to, method, args } = observation
      const call: RecordedCall = { from, to, method, args: [...args], status: 'pending' }
      this.calls.push(call)
      this.#pending.set(id, call)
    } else if (observation.type === 'settle') {
      const { id, ok, value } = observation
      const call = this.#pending.get(id)
      if (call) Object.assign(call, { status: ok ? 'fulfilled' : 'rejected', value })
      this.#pending.delete(id)
    } else if (observation.type === 'emit' && observation.from !== 'manager') {
      const { from, event, args } = observation
      this.#hear({ from, event, args: [...args] })
    }
  }

  async nextEvent(from: string, event: string): Promise<unknown[]> {
    const unread = takeFirst(this.#unread, isSameEvent({ from, event }))
    if (unread) return unread.args
    if (this.#isClosed) throw neverCame(from, event)
    return new Promise((resolve, reject) => this.#waiters.push({ from, event, resolve, reject }))
  }

  /** Fails those who still wait for an event. */
  close(): void {
    this.#isClosed = true
    for (const { from, event, reject } of this.#waiters.splice(0)) reject(neverCame(from, event))
  }

  #hear(recorded: RecordedEvent): void {
    this.events.push(recorded)
    const waiter = takeFirst(this.#waiters, isSameEvent(recorded))
    if (waiter) waiter.resolve(recorded.args)
    else this.#unread.push(recorded)
  }
}
