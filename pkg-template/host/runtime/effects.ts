import { core } from '../../wasm/load.js'
import { showRequest } from './old-queue.js'
import type { Runtime } from './runtime.js'
import { consult, Ticket } from './ticket.js'
import * as transitions from './transitions.js'

/** Carries out one of the kernel's effects that name plugins. `subject` has the ids of those names. */
export function carryOut(runtime: Runtime, kind: number, task: number, detail: number, subject: Uint32Array) {
  const kinds = core().EffectKind
  const names = Array.from(subject, (id) => runtime.names.text(id))
  const seat = runtime.seatWithId(subject[0])!
  switch (kind) {
    case kinds.Consult: {
      const ticket = runtime.driver.tasks[task]
      const hooks =
        ticket instanceof Ticket ? ticket.hooks : runtime.manager?.hooks.forImplicitStart(seat, names[2])
      return void consult(runtime.seats.get(names[1])!, task, hooks ?? (async () => {}))
    }
    case kinds.Activate:
      return void transitions.activate(seat, task)
    case kinds.Deactivate:
      return void transitions.deactivate(seat, task)
    case kinds.Started:
      return transitions.started(seat)
    case kinds.Stopped:
      return transitions.stopped(seat)
    case kinds.StartFailed:
      return transitions.startFailed(seat, detail, names.slice(1))
    case kinds.WakeFailed:
      return transitions.wakeFailed(seat)
    case kinds.Doubt:
      if (!seat) return
      seat.callers.inDoubt = detail === 1
      return showRequest(seat)
    case kinds.Forget:
      return runtime.events.forget(subject[0], names[1])
    case kinds.Cycle: {
      const message =
        `These plugins may be waiting for each other: ${names.join(' -> ')}. If so, they wait until a timeout. ` +
        `Set concurrent in the profile of "${names[0]}", or do not await one of the calls.`
      return runtime.diagnostics.report({ code: 'CALL_CYCLE', plugin: names[0], message, chain: names })
    }
  }
}
