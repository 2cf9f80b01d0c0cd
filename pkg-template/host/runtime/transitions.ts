// Runs plugins' `activate` and `deactivate` when the kernel says so, and mirrors the states that follow.
import type { Fault } from '../../wasm/generated/glue.js'
import { describe } from '../errors.js'
import { release } from '../internals.js'
import type { PluginState } from '../types/reports.js'
import { guarded } from './diagnostics.js'
import type { Task } from './driver.js'
import { PORTS, type Seat } from './seat.js'
import { transitionFailure } from './wording.js'

/** The cause that the host was last told of, for each plugin that did not start. */
const mentioned = new WeakMap<Seat, unknown>()

function become(seat: Seat, state: PluginState): void {
  seat.state = state
  seat.runtime.observer?.({ type: 'state', plugin: seat.name, state })
}

/** Runs one of the two hooks as the kernel's task `id`. Resolves to whether it succeeded too late to count. */
async function runHook(seat: Seat, id: number, verb: string, hook: () => unknown): Promise<boolean> {
  const { driver } = seat.runtime
  const task: Task = { fail: (fault) => (seat.failure = transitionFailure(fault, seat, verb)) }
  driver.tasks[id] = task
  let failed: { reason: unknown } | undefined
  try {
    await hook()
  } catch (reason) {
    failed = { reason }
  }
  return new Promise((resolve) => {
    driver.post((kernel, now) => {
      if (driver.tasks[id] !== task) return resolve(!failed)
      driver.tasks[id] = undefined
      if (failed) seat.failure = failed.reason
      kernel.finish(id, !failed, now)
      resolve(false)
    })
  })
}

export async function activate(seat: Seat, id: number): Promise<void> {
  seat.lostTo = undefined
  become(seat, 'activating')
  let noteWrappers: (() => void) | undefined
  const isLate = await runHook(seat, id, 'activate', () => {
    seat.runtime.prepare(seat)
    seat.unwrapPorts?.()
    noteWrappers = watchPorts(seat)
    return seat.plugin.activate()
  })
  noteWrappers?.()
  // It has set itself up for nothing, so it gets the chance to undo that. Whatever it asks of the engine throws.
  if (isLate && seat.state === 'inactive') guarded(() => seat.plugin.deactivate(), Boolean)
}

/** Returns what notes the ports that have been wrapped since. The Remix engine gives new ones at each activation. */
function watchPorts(seat: Seat): () => void {
  const { plugin } = seat
  const before = PORTS.map((port) => plugin[port])
  return () => {
    const after = PORTS.map((port) => plugin[port])
    seat.unwrapPorts = () => {
      for (const [index, port] of PORTS.entries()) {
        if (plugin[port] === after[index]) Reflect.set(plugin, port, before[index])
      }
    }
  }
}

export async function deactivate(seat: Seat, id: number): Promise<void> {
  become(seat, 'deactivating')
  await runHook(seat, id, 'deactivate', () => seat.plugin.deactivate())
}

export function started(seat: Seat): void {
  seat.failure = undefined
  become(seat, 'active')
  seat.runtime.manager?.started(seat)
}

export function stopped(seat: Seat): void {
  close(seat)
  seat.runtime.manager?.stopped(seat)
}

export function startFailed(seat: Seat, fault: Fault, blamed: string[]): void {
  const { faults, diagnostics } = seat.runtime
  const cause = (seat.failure = transitionFailure(fault, seat, 'activate', blamed))
  if (seat.state !== 'inactive') close(seat)
  if (fault === faults.Deactivated || fault === faults.Disposed) return
  const why = describe(cause)
  const message = why.includes(`"${seat.name}"`) ? why : `Plugin "${seat.name}" did not start: ${why}`
  mentioned.set(seat, cause)
  diagnostics.mention({ code: 'ACTIVATION_FAILED', plugin: seat.name, message, cause })
}

export function wakeFailed(seat: Seat): void {
  // A listener has heard of a start that failed, but not of one that the hooks refused.
  if (seat.runtime.diagnostics.listeners.size && mentioned.get(seat) === seat.failure) return
  const message = `Plugin "${seat.name}" did not start on its activation event: ${describe(seat.failure)}`
  seat.report('ACTIVATION_FAILED', message, seat.failure)
}

function close(seat: Seat): void {
  const { runtime, plugin, hookFailed } = seat
  become(seat, 'inactive')
  seat.app = undefined
  seat.streams.clear()
  runtime.events.close(seat, false)
  guarded(() => plugin[release]?.(), hookFailed)
  for (const hear of seat.whenStopped.splice(0)) guarded(hear, hookFailed)
  for (const hear of Array.from(runtime.stopListeners)) guarded(() => hear(seat.name), hookFailed)
}
