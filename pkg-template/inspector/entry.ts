/** What a call failed with, or a diagnostic reported. */
export interface Fault {
  code: string
  message: string
}

interface Recorded {
  /** Counts up from the first entry. */
  serial: number
  /** When it began, on the clock of `performance.now()`. */
  time: number
  from: string
  fault?: Fault
  /** A preview of the arguments, if payloads were being recorded. */
  args?: string
}

/** A call. One that never left the queue has no `started`. */
export interface CallEntry extends Recorded {
  kind: 'call'
  to: string
  method: string
  /** `unknown` means that recording stopped before the call ended. */
  status: 'queued' | 'running' | 'done' | 'failed' | 'unknown'
  started?: number
  ended?: number
  result?: string
}

/** An event, and the plugins that heard it. */
export interface EventEntry extends Recorded {
  kind: 'event'
  event: string
  listeners: string[]
}

/** A step in the lifecycle of the plugin `from`. */
export interface StateEntry extends Recorded {
  kind: 'state'
  state: string
}

/** A diagnostic about the plugin `from`. */
export interface DiagnosticEntry extends Recorded {
  kind: 'diagnostic'
  fault: Fault
}

/** One line of the timeline. */
export type Entry = CallEntry | EventEntry | StateEntry | DiagnosticEntry

/** What an entry is called, in the timeline and in a trace. */
export function titleOf(entry: Entry): string {
  switch (entry.kind) {
    case 'call':
      return `${entry.to}.${entry.method}`
    case 'event':
      return `${entry.from}.${entry.event}`
    case 'state':
      return `${entry.from} is ${entry.state}`
    case 'diagnostic':
      return entry.fault.code
  }
}

/** Milliseconds that a call has spent in the queue and, if it got so far, running. */
export function timesOf(call: CallEntry, now: number): { queue: number; run?: number } {
  const end = call.ended ?? now
  if (call.started === undefined) return { queue: end - call.time }
  return { queue: call.started - call.time, run: end - call.started }
}
