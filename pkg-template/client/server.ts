import { failure } from '../common/errors.js'
import { FAREWELL, UNKNOWN_CALLER, type Envelope, type Send } from '../wire/envelope.js'
import { packError } from '../wire/errors.js'
import { isAsyncIterable, type Streams } from '../wire/streams.js'
import { PluginRequest, type Callers } from './callers.js'

/** A call that was sent ahead runs only if the one before it has ended within this many microtask turns. */
const QUICK_TURNS = 32
/** And only for this many milliseconds after they came, since a cancellation cannot be heard meanwhile. */
const AHEAD_MS = 8

/** What serving calls needs from the plugin. */
export interface Methods {
  /** Calls a method, if it is exposed. */
  invoke(key: string, args: unknown[], path?: string): unknown
  /** Runs plugin code on behalf of its callers. */
  callers: Callers
  /** Lets the plugin save its work. */
  farewell(): unknown
}

/** Serves the host's calls. `hasLane` says whether the fast lane is open. */
export function createServer(plugin: Methods, send: Send, streams: Streams, hasLane: () => boolean) {
  const { callers } = plugin
  const requests = new Map<unknown, PluginRequest>()
  let wasAborted = false

  async function serve({ name, key = '', id = 0, requestInfo }: Envelope, args: unknown[]) {
    const request = new PluginRequest(requestInfo?.from ?? UNKNOWN_CALLER, requestInfo?.path)
    // The Remix engine's published clients echo `name` and `key`, so a host may rely on them. The lane does not.
    const response = hasLane() ? { action: 'response', id } : { action: 'response', name, key, id }
    requests.set(id, request)
    try {
      const payload = await (key === FAREWELL
        ? plugin.farewell()
        : callers.enter(request, () => plugin.invoke(key, args, request.path)))
      callers.leave(request)
      if (isAsyncIterable(payload)) {
        if (!hasLane()) throw failure('NOT_CLONEABLE', 'A stream needs the fast lane.')
        const isCutShort = streams.produce(id, payload, (step) => callers.run(request, step))
        send({ ...response, stream: true })
        if (await isCutShort) request.abort()
      } else send({ ...response, payload })
    } catch (reason) {
      callers.leave(request)
      const failed = packError(reason)
      try {
        send({ ...response, ...failed })
      } catch {
        // The transport cannot carry one of the error's fields.
        send({ ...response, error: failed.error })
      }
    } finally {
      requests.delete(id)
    }
  }

  /** Runs calls that were sent ahead of their turns, one at a time, and declines them from the first that must wait. */
  async function serveAhead({ id = 0, key, requestInfo }: Envelope, calls: unknown[][]) {
    const end = Date.now() + AHEAD_MS
    wasAborted = false
    for (const args of calls) {
      // oxlint-disable-next-line no-await-in-loop, no-unnecessary-await -- each await is one microtask turn
      for (let turn = 0; requests.size && turn < QUICK_TURNS; turn++) await undefined
      if (requests.size || wasAborted || Date.now() > end) return send({ action: 'decline', id })
      void serve({ id: id++, key, requestInfo }, args)
    }
  }

  /** Fires the signal of one call, or of all. */
  function abort(id?: number) {
    wasAborted = true
    if (id === undefined) requests.forEach((request) => request.abort())
    else requests.get(id)?.abort()
  }

  return { serve, serveAhead, abort, forget: (id?: number) => callers.leave(requests.get(id)) }
}
