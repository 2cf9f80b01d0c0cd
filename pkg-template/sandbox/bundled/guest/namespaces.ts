import { decode, encode } from '../../script/codec.js'
import type { Invocation, Member } from '../../script/protocol.js'
import type { Callback } from './channel.js'
import type { Listeners } from './listeners.js'

/** Sends a packet to the host and returns its answer at once. */
export type Invoke = (text: string, bytes?: ArrayBuffer) => [text: string, bytes?: ArrayBuffer]

/** Stand-ins for the host's namespaces, by global name. */
export function createNamespaces(shape: Record<string, Member>, invoke: Invoke, notices: Listeners) {
  const callbackIds = new Map<Callback, number>()

  /** The same function always has the same number, so that a host's `off` finds what its `on` was given. */
  function idOf(value: unknown): number | null {
    if (typeof value !== 'function') return null
    const callback = value as Callback
    if (!callbackIds.has(callback)) {
      notices.add(`callback.${callbackIds.size}`, callback)
      callbackIds.set(callback, callbackIds.size)
    }
    return callbackIds.get(callback)!
  }

  function use(member: number, args: unknown[]): unknown {
    const values = args.map((arg) => (typeof arg === 'function' ? null : arg))
    const { text, bytes } = encode([member, values, args.map(idOf)] satisfies Invocation)
    const [ok, value] = decode(...(bytes ? invoke(text, bytes) : invoke(text))) as [boolean, unknown]
    if (ok) return value
    // Thrown anew, so that its stack shows the script's line.
    throw Object.assign(new Error((value as Error).message), value, { name: (value as Error).name })
  }

  function build(members: Record<string, Member>): Record<string, unknown> {
    const built: Record<string, unknown> = {}
    for (const [name, member] of Object.entries(members)) {
      if ('members' in member) built[name] = build(member.members)
      else if ('call' in member) built[name] = (...args: unknown[]) => use(member.call, args)
      else Object.defineProperty(built, name, { get: () => use(member.get, []), enumerable: true })
    }
    return built
  }

  return build(shape)
}
