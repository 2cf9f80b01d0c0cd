import { failure } from '../../common/errors.js'
import { core } from '../../wasm/load.js'
import { whenSettled } from '../driver/diagnostics.js'
import type { CallRecord } from '../records/call-record.js'
import { Call } from '../runtime/call.js'
import type { PluginRecord } from '../runtime/runtime.js'
import { callFailure } from '../runtime/wording.js'

/**
 * Makes each step of a stream a call like the one that returned it. So a generator's body runs as its caller, in
 * its turn and under its deadline, and not later as if for the host. It lasts as long as its caller has the grant.
 */
export function inSteps(
  origin: CallRecord,
  target: PluginRecord,
  source: AsyncIterable<unknown>,
): AsyncIterableIterator<unknown> {
  const { runtime } = target
  const { path, method, key } = origin
  const caller = origin.caller as PluginRecord | undefined
  const iterator = source[Symbol.asyncIterator]()
  const { aborter } = origin.extras
  let latestStep: Call | undefined
  let revoked: unknown

  function step(body: () => unknown): Promise<IteratorResult<unknown>> {
    if (target.state !== 'active') {
      return Promise.reject(
        failure('DEACTIVATED', `The stream ended, because ${target.name} was deactivated.`),
      )
    }
    latestStep = new Call(runtime, caller, path, method, [])
    latestStep.extras.aborter = aborter
    return latestStep.sendTrusted(body) as Promise<IteratorResult<unknown>>
  }

  async function finish(reason: unknown): Promise<void> {
    caller?.streams.delete(entry)
    aborter.abort(reason)
    const close = () => iterator.return?.()
    await (target.isRemote ? close() : whenSettled(step(close)))
  }

  function checkGrant(): void {
    if (
      !caller ||
      runtime.driver.direct().allows(core().Right.Call, caller.id, target.id, runtime.names.id(key))
    )
      return
    revoked = callFailure(runtime.faults.NotGranted, caller.name, target.name, method, key)
    latestStep?.cancel()
    void finish(revoked)
  }

  const entry = { checkGrant }
  caller?.streams.add(entry)
  return {
    [Symbol.asyncIterator]() {
      return this
    },
    async next() {
      if (revoked) throw revoked
      try {
        const result = await step(() => iterator.next())
        if (result?.done) caller?.streams.delete(entry)
        return result
      } catch (reason) {
        if (!revoked) void finish(reason)
        throw revoked ?? reason
      }
    },
    async return(value) {
      if (!revoked) await finish(failure('CANCELED', `The reader of ${target.name}.${method} has stopped.`))
      return { done: true, value }
    },
  }
}
