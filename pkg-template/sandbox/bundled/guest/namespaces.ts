import { decode, encode, type Packet } from '../../script/codec.js'
import type { Answer, Invocation, Member } from '../../script/protocol.js'
import { Callbacks } from './callbacks.js'
import type { Callback, Channel } from './channel.js'
import type { Listeners } from './listeners.js'

/** Sends a packet to the host and returns its answer at once. */
export type Invoke = (text: string, bytes?: ArrayBuffer) => [text: string, bytes?: ArrayBuffer]

/** Stand-ins for the host's namespaces, by global name. */
export function createNamespaces(
  shape: Record<string, Member>,
  invoke: Invoke,
  channel: Channel,
  notices: Listeners,
) {
  const callbacks = new Callbacks(notices)

  function pack(member: number, args: unknown[]): Packet {
    const values = args.map((arg) => (typeof arg === 'function' ? null : arg))
    const ids = args.map((arg) => (typeof arg === 'function' ? callbacks.lend(arg as Callback) : null))
    try {
      return encode([member, values, ids] satisfies Invocation)
    } catch (error) {
      for (const id of ids) if (id !== null) callbacks.release(id, 1)
      throw error
    }
  }

  function use(member: number, args: unknown[]): unknown {
    const { text, bytes } = pack(member, args)
    const answer = decode(...(bytes ? invoke(text, bytes) : invoke(text))) as Answer
    if (answer[0] === 'promise') return channel.resultOf(answer[1])
    if (answer[0] === 'value') return answer[1]
    const error = answer[1] as Error
    // Thrown anew, so that its stack shows the script's line.
    throw Object.assign(new Error(error.message), error, { name: error.name })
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
