import { failure } from '../errors.js'
import { Call } from '../runtime/call.js'

/**
 * Makes each step of a stream a call like the one that returned it. So a generator's body runs as its caller, in
 * its turn and under its deadline, and not later as if for the host.
 */
export function inSteps(origin: Call, source: AsyncIterable<unknown>): AsyncIterableIterator<unknown> {
  const iterator = source[Symbol.asyncIterator]()
  const target = origin.target!
  const { aborter } = origin.extras
  const step = (body: () => unknown) => {
    if (target.state !== 'active') {
      return Promise.reject(
        failure('DEACTIVATED', `The stream ended, because ${target.name} was deactivated.`),
      )
    }
    const call = new Call(origin.runtime, origin.caller, origin.path, origin.method, [])
    call.extras.aborter = aborter
    return call.sendTrusted(body) as Promise<IteratorResult<unknown>>
  }
  const finish = async (reason: unknown) => {
    aborter.abort(reason)
    const close = () => iterator.return?.()
    await (target.isRemote ? close() : step(close).catch(Boolean))
  }
  return {
    [Symbol.asyncIterator]() {
      return this
    },
    next: () =>
      step(() => iterator.next()).catch((reason) => {
        void finish(reason)
        throw reason
      }),
    async return(value) {
      await finish(failure('CANCELED', `The reader of ${target.name}.${origin.method} has stopped.`))
      return { done: true, value }
    },
  }
}
