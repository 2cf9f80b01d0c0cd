import { core } from '../../wasm/load.js'
import { consult, LifecycleRequest } from './lifecycle-request.js'
import type { PluginRecord, Runtime } from './runtime.js'
import * as transitions from './transitions.js'

/** Carries out one of the kernel's effects that name plugins. `subject` has the ids of those names. */
export function carryOut(
  runtime: Runtime,
  kind: number,
  task: number,
  detail: number,
  subject: Uint32Array,
): void {
  const kinds = core().EffectKind
  const names = Array.from(subject, (id) => runtime.names.text(id))
  const record = runtime.recordWithId(subject[0])
  if (kind === kinds.Consult) return askHooks(runtime, task, record, names)
  if (kind === kinds.Forget) return runtime.events.forget(subject[0], names[1])
  if (kind === kinds.Cycle) return reportCycle(runtime, names)
  // A removed plugin's record may have been collected.
  if (!record) return
  switch (kind) {
    case kinds.Activate:
      return void transitions.activate(record, task)
    case kinds.Deactivate:
      return void transitions.deactivate(record, task)
    case kinds.Started:
      return transitions.started(record)
    case kinds.Stopped:
      return transitions.stopped(record)
    case kinds.StartFailed:
      return transitions.startFailed(record, detail, names.slice(1))
    case kinds.WakeFailed:
      return transitions.wakeFailed(record)
    case kinds.Doubt:
      record.callers.inDoubt = detail === 1
      return record.overrides?.showRequest()
  }
}

function askHooks(
  runtime: Runtime,
  task: number,
  asker: PluginRecord | undefined,
  [, name, method]: string[],
): void {
  const request = runtime.driver.tasks[task]
  const hooks =
    request instanceof LifecycleRequest
      ? request.hooks
      : runtime.manager?.hooksForImplicitStart(asker, method)
  const subject = runtime.records.get(name)
  if (subject) void consult(subject, task, hooks ?? (async () => {}))
}

function reportCycle(runtime: Runtime, chain: string[]): void {
  const message =
    `These plugins may be waiting for each other: ${chain.join(' -> ')}. If so, they wait until a timeout. ` +
    `Set concurrent in the profile of "${chain[0]}", or do not await one of the calls.`
  runtime.diagnostics.report({ code: 'CALL_CYCLE', plugin: chain[0], message, chain })
}
