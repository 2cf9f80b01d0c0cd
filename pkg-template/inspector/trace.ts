import { timesOf, titleOf, type CallEntry, type Entry } from './entry.js'

/** One record of Chrome's Trace Event Format. Times are in microseconds. */
export interface TraceEvent {
  name: string
  cat?: string
  ph: 'M' | 'b' | 'e' | 'i'
  ts: number
  pid: number
  tid: number
  id?: number
  s?: 't'
  args?: Record<string, unknown>
}

/** A recording in the JSON form that Perfetto and `chrome://tracing` open. */
export interface Trace {
  traceEvents: TraceEvent[]
  displayTimeUnit: 'ms'
  otherData: { format: 'mortise-trace'; version: 1 }
}

const microseconds = (milliseconds: number) => Math.round(milliseconds * 1000)

/** Calls overlap without nesting, so each is an async slice. Its queue time is a slice inside it. */
function slicesOf(call: CallEntry, pid: number, now: number): TraceEvent[] {
  const { from, status, fault, args, result } = call
  const { queue, run } = timesOf(call, now)
  const name = titleOf(call)
  const track = { cat: 'call', id: call.serial, pid, tid: pid }
  const began = microseconds(call.time)
  const details = { from, status, queueMs: queue, runMs: run, ...fault, args, result }
  return [
    { ...track, name, ph: 'b', ts: began, args: details },
    { ...track, name: 'queued', ph: 'b', ts: began },
    { ...track, name: 'queued', ph: 'e', ts: microseconds(call.started ?? call.ended ?? now) },
    { ...track, name, ph: 'e', ts: microseconds(call.ended ?? now) },
  ]
}

function instantOf(entry: Exclude<Entry, CallEntry>, pid: number): TraceEvent {
  const args = {
    ...entry.fault,
    args: entry.args,
    listeners: entry.kind === 'event' ? entry.listeners : undefined,
  }
  return {
    name: titleOf(entry),
    cat: entry.kind,
    ph: 'i',
    s: 't',
    ts: microseconds(entry.time),
    pid,
    tid: pid,
    args,
  }
}

/** Each plugin is a process, because viewers group async slices by process. Open calls end at `now`. */
export function toTrace(entries: Entry[], now: number): Trace {
  const pids = new Map<string, number>()
  const pidOf = (name: string) => {
    if (!pids.has(name)) pids.set(name, pids.size + 1)
    return pids.get(name)!
  }
  const events = entries.flatMap((entry) =>
    entry.kind === 'call' ? slicesOf(entry, pidOf(entry.to), now) : instantOf(entry, pidOf(entry.from)),
  )
  const names = [...pids].map(([name, pid]): TraceEvent => ({
    name: 'process_name',
    ph: 'M',
    ts: 0,
    pid,
    tid: pid,
    args: { name },
  }))
  return {
    traceEvents: [...names, ...events],
    displayTimeUnit: 'ms',
    otherData: { format: 'mortise-trace', version: 1 },
  }
}
