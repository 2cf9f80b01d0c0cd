import { errorCode } from '../common/errors.js'
import type { Diagnostic, Observation } from '../host/internal.js'
import type { CallEntry, Entry } from './entry.js'
import { clip, messageOf, preview } from './preview.js'

const NAME_LIMIT = 200
const MISSING_LIMIT = 20

/** A method that a plugin asked for and the host lacks. `lacks` says if its whole plugin is absent. */
export interface Missing {
  from: string
  to: string
  method: string
  lacks: 'plugin' | 'method'
}

/** Names come from plugins, and may be of any length. */
const nameOf = (name: string) => clip(String(name), NAME_LIMIT)

/** Keeps the latest things that an engine did, in bounded memory. */
export class Recorder {
  recordPayloads = false
  /** Kept apart from the entries, so that a busy engine does not push them out of sight. */
  readonly missing = new Map<string, Missing>()
  /** Changes whenever the entries do. */
  revision = 0

  #capacity = 5000
  /** A ring: once it is full, `#oldest` is the next slot to overwrite. */
  #ring: Entry[] = []
  #oldest = 0
  #serial = 0
  /** Calls that have not ended, by the engine's id. */
  readonly #open = new Map<number, CallEntry>()

  get capacity(): number {
    return this.#capacity
  }

  set capacity(capacity: number) {
    this.#ring = this.entries().slice(-capacity)
    this.#oldest = 0
    this.#capacity = capacity
    this.revision++
  }

  /** Whether some call is still queued or running. */
  get busy(): boolean {
    return this.#open.size > 0
  }

  /** The entries, oldest first. */
  entries(): Entry[] {
    return [...this.#ring.slice(this.#oldest), ...this.#ring.slice(0, this.#oldest)]
  }

  clear(): void {
    this.#ring = []
    this.#oldest = 0
    this.#open.clear()
    this.missing.clear()
    this.revision++
  }

  /** Closes the calls whose end will not be seen. */
  abandonCalls(): void {
    for (const call of this.#open.values()) {
      call.status = 'unknown'
      call.ended = performance.now()
    }
    this.#open.clear()
    this.revision++
  }

  observe(seen: Observation): void {
    const time = performance.now()
    this.revision++
    switch (seen.type) {
      case 'call': {
        const call: CallEntry = {
          kind: 'call',
          serial: this.#serial++,
          time,
          from: nameOf(seen.from),
          to: nameOf(seen.to),
          method: nameOf(seen.method),
          status: 'queued',
          args: this.#payload(seen.args),
        }
        this.#open.set(seen.id, call)
        return this.#add(call)
      }
      case 'run': {
        const call = this.#open.get(seen.id)
        if (!call) return
        call.status = 'running'
        call.started = time
        return
      }
      case 'settle':
        return this.#settle(seen.id, seen.ok, seen.value, time)
      case 'emit':
        return this.#add({
          kind: 'event',
          serial: this.#serial++,
          time,
          from: nameOf(seen.from),
          event: nameOf(seen.event),
          listeners: seen.listeners.map(nameOf),
          args: this.#payload(seen.args),
        })
      case 'state':
        return this.#add({
          kind: 'state',
          serial: this.#serial++,
          time,
          from: nameOf(seen.plugin),
          state: seen.state,
        })
    }
  }

  diagnose({ code, plugin, message }: Diagnostic): void {
    this.revision++
    this.#add({
      kind: 'diagnostic',
      serial: this.#serial++,
      time: performance.now(),
      from: nameOf(plugin),
      fault: { code, message: clip(message) },
    })
  }

  #payload(value: unknown): string | undefined {
    return this.recordPayloads ? preview(value) : undefined
  }

  #add(entry: Entry): void {
    if (this.#ring.length < this.#capacity) {
      this.#ring.push(entry)
    } else {
      this.#ring[this.#oldest] = entry
      this.#oldest = (this.#oldest + 1) % this.#capacity
    }
  }

  #settle(id: number, ok: boolean, value: unknown, time: number): void {
    const call = this.#open.get(id)
    if (!call) return
    this.#open.delete(id)
    call.ended = time
    call.status = ok ? 'done' : 'failed'
    if (ok) {
      call.result = this.#payload(value)
    } else {
      call.fault = { code: errorCode(value), message: messageOf(value) }
      this.#noteMissing(call)
    }
  }

  #noteMissing({ from, to, method, started, fault }: CallEntry): void {
    // A method that ran may have passed on the refusal of a call of its own.
    if (started !== undefined) return
    if (fault?.code !== 'NOT_REGISTERED' && fault?.code !== 'NOT_EXPOSED') return
    const lacks = fault.code === 'NOT_REGISTERED' ? 'plugin' : 'method'
    this.missing.set(JSON.stringify([from, to, method]), { from, to, method, lacks })
    if (this.missing.size > MISSING_LIMIT) this.missing.delete(this.missing.keys().next().value!)
  }
}
