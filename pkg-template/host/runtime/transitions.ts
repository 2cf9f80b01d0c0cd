// Runs plugins' `activate` and `deactivate` when the kernel says so, and mirrors the states that follow.
import { describe } from '../../common/errors.js'
import type { Fault } from '../../wasm/generated/glue.js'
import { guarded } from '../driver/diagnostics.js'
import type { Task } from '../driver/driver.js'
import { release } from '../records/keys.js'
import { PORTS } from '../records/plugin-object.js'
import type { PluginState } from '../types/reports.js'
import type { PluginRecord } from './runtime.js'
import { transitionFailure } from './wording.js'

/** The cause that the host was last told of, for each plugin that did not start. */
const mentioned = new WeakMap<PluginRecord, unknown>()

function become(record: PluginRecord, state: PluginState): void {
  record.state = state
  record.runtime.observer?.({ type: 'state', plugin: record.name, state })
}

/** Runs one of the two hooks as the kernel's task `id`. Resolves to whether it succeeded too late to count. */
async function runHook(
  record: PluginRecord,
  id: number,
  verb: string,
  hook: () => unknown,
): Promise<boolean> {
  const { driver } = record.runtime
  const task: Task = { fail: (fault) => (record.failure = transitionFailure(fault, record, verb)) }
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
      if (failed) record.failure = failed.reason
      kernel.finish(id, !failed, now)
      resolve(false)
    })
  })
}

export async function activate(record: PluginRecord, id: number): Promise<void> {
  record.lostTo = undefined
  become(record, 'activating')
  let noteWrappers: (() => void) | undefined
  const isLate = await runHook(record, id, 'activate', () => {
    record.runtime.behaviour.prepare(record)
    record.unwrapPorts?.()
    noteWrappers = watchPorts(record)
    return record.plugin.activate()
  })
  noteWrappers?.()
  // It has set itself up for nothing, so it gets the chance to undo that. Whatever it asks of the engine throws.
  if (isLate && record.state === 'inactive')
    guarded(
      () => record.plugin.deactivate(),
      () => {},
    )
}

/** Returns what notes the ports that have been wrapped since. The Remix engine gives new ones at each activation. */
function watchPorts(record: PluginRecord): () => void {
  const { plugin } = record
  const before = PORTS.map((port) => plugin[port])
  return () => {
    const after = PORTS.map((port) => plugin[port])
    record.unwrapPorts = () => {
      for (const [index, port] of PORTS.entries()) {
        if (plugin[port] === after[index]) Reflect.set(plugin, port, before[index])
      }
    }
  }
}

export async function deactivate(record: PluginRecord, id: number): Promise<void> {
  become(record, 'deactivating')
  await runHook(record, id, 'deactivate', () => record.plugin.deactivate())
}

export function started(record: PluginRecord): void {
  record.failure = undefined
  become(record, 'active')
  record.runtime.manager?.started(record)
}

export function stopped(record: PluginRecord): void {
  close(record)
  record.runtime.manager?.stopped(record)
}

export function startFailed(record: PluginRecord, fault: Fault, blamed: string[]): void {
  const { faults, diagnostics } = record.runtime
  const cause = (record.failure = transitionFailure(
    fault,
    record,
    'activate',
    blamed,
    record.runtime.records.get(blamed[0])?.failure,
  ))
  if (record.state !== 'inactive') close(record)
  if (fault === faults.Deactivated || fault === faults.Disposed) return
  const why = describe(cause)
  const message = why.includes(`"${record.name}"`) ? why : `Plugin "${record.name}" did not start: ${why}`
  mentioned.set(record, cause)
  diagnostics.mention({ code: 'ACTIVATION_FAILED', plugin: record.name, message, cause })
}

export function wakeFailed(record: PluginRecord): void {
  // A listener has heard of a start that failed, but not of one that the hooks refused.
  if (record.runtime.diagnostics.listeners.size && mentioned.get(record) === record.failure) return
  const message = `Plugin "${record.name}" did not start on its activation event: ${describe(record.failure)}`
  record.report('ACTIVATION_FAILED', message, record.failure)
}

function close(record: PluginRecord): void {
  const { runtime, plugin, hookFailed } = record
  become(record, 'inactive')
  record.app = undefined
  record.streams.clear()
  runtime.events.close(record, false)
  guarded(() => plugin[release]?.(), hookFailed)
  for (const hear of record.whenStopped.splice(0)) guarded(hear, hookFailed)
  for (const hear of Array.from(runtime.stopListeners)) guarded(() => hear(record.name), hookFailed)
}
