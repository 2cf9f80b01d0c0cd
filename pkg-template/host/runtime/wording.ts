// The words for the kernel's faults. Where the Remix engine has a text, programs may match it, so it is kept.
import { describe, failure } from '../../common/errors.js'
import type { Fault } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import type { BaseRecord } from '../records/plugin-record.js'

/** The most methods that an error lists. */
const MAX_LISTED = 200

/** For anything asked of a disposed engine. */
export function disposed(): Error {
  return failure('DISPOSED', 'The engine is disposed.')
}

/** For something that a plugin's `permissions` lack. */
export function notGranted(asker: string, action: string, grant: string): Error {
  return failure('DENIED', `Plugin "${asker}" may not ${action}: its permissions do not list "${grant}".`)
}

/** For a method that is not in its plugin's profile. */
export function notExposed(attempt: string, method: string, from: string, target: BaseRecord): Error {
  const listed = [...target.methods, 'canDeactivate'].slice(0, MAX_LISTED)
  const exposed =
    listed.map((name) => `"${name}"`).join(',') + (target.methods.length < MAX_LISTED ? '' : ',…')
  return failure(
    'NOT_EXPOSED',
    `Cannot ${attempt} "${method}" of "${target.name}" from "${from}", because "${method}" is not exposed. ` +
      `Here is the list of exposed methods: ${exposed}`,
  )
}

/** For a plugin that has used up its allowance of work. */
export function tooMuchWork(asker: string, what: string): Error {
  return failure('LIMIT_EXCEEDED', `Plugin "${asker}" has asked for too many ${what} in too short a time.`)
}

/** For a plugin that acts while it is not active. */
export function notActive(name: string, attempt: string): Error {
  return failure(
    'NOT_ACTIVE',
    `Plugin "${name}" is currently deactivated. ${attempt}. Activate "${name}" first.`,
  )
}

/** For a connector's peer that is gone, or that never came. */
export function connectionFailure(name: string, wasConnected: boolean, why: string, cause?: unknown) {
  return wasConnected
    ? failure('DISCONNECTED', `Plugin "${name}" is disconnected: ${why}.`, cause)
    : failure('CONNECT_FAILED', `Plugin "${name}" did not connect: ${why}.`, cause)
}

/** Why a call failed. Timeouts and cancellations are strings. */
export function callFailure(
  fault: Fault,
  from: string,
  to: string,
  method: string,
  key: string,
  target?: BaseRecord,
) {
  const faults = core().Fault
  if (fault === faults.NotExposed && target) return notExposed('call method', method, from, target)
  switch (fault) {
    case faults.Timeout:
      return `[TIMEOUT] Timeout for call ${method} from ${from}`
    case faults.Canceled:
      return `[CANCEL] Canceled call ${method} from ${from}`
    case faults.NotRegistered:
      return failure('NOT_REGISTERED', `Cannot call ${to} from ${from}, because ${to} is not registered`)
    case faults.NotGranted:
      return notGranted(from, `call ${key} of "${to}"`, `${to}.${key}`)
    case faults.TooManyCalls:
      return failure('LIMIT_EXCEEDED', `Plugin "${from}" has too many calls pending (maxPendingCalls).`)
    case faults.Inherited:
      return target?.failure
    case faults.Disposed:
      return disposed()
    default:
      return (
        target?.lostTo ??
        failure('DEACTIVATED', `Call ${method} from ${from} ended, because ${to} was deactivated.`)
      )
  }
}

/** Why a plugin did not start or stop. `blamed` are its dependencies at fault, and `cause` why the first failed. */
export function transitionFailure(
  fault: Fault,
  record: BaseRecord,
  verb: string,
  blamed: string[] = [],
  cause?: unknown,
): unknown {
  const faults = core().Fault
  const { name } = record
  const cannot = `Cannot ${verb} "${name}"`
  switch (fault) {
    case faults.Inherited:
      return record.failure
    case faults.Timeout:
      return failure('TIMEOUT', `${cannot}: its ${verb}() did not finish in time (activationTimeout).`)
    case faults.NeedMissing:
      return failure('NOT_REGISTERED', `${cannot}: it requires "${blamed[0]}", which is not registered`)
    case faults.NeedCycle:
      return failure(
        'DEPENDENCY_CYCLE',
        `${cannot}: its dependencies form a cycle, ${[name, ...blamed].join(' -> ')}.`,
      )
    case faults.NeedFailed: {
      const why = describe(cause).slice(0, 500)
      return failure(
        'ACTIVATION_FAILED',
        `${cannot}: it requires "${blamed[0]}", which did not start. ${why}`,
        cause,
      )
    }
    case faults.Disposed:
      return disposed()
    default:
      return failure('DEACTIVATED', `${cannot}: it was deactivated or removed first.`)
  }
}
