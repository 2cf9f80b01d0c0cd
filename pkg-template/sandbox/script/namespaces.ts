import { isObject } from '../../common/values.js'
import { failure } from '../../host/errors.js'
import { decode, encode, type Packet } from './codec.js'
import type { Invocation, Member } from './protocol.js'

/** Globals for a script on the host's thread: plain objects of functions, getters, values and more such objects. */
export type Namespaces = Record<string, object>

const MAX_DEPTH = 8
const MAX_CALLBACKS = 10_000

const isRecord = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && Object.getPrototypeOf(value) === Object.prototype

/** The host's side of its namespaces. A script names a member by number, so it can reach no other. */
export class NamespaceTable {
  /** What the script's stand-ins are built from. */
  readonly shape: Record<string, Member>
  readonly #members: ((args: unknown[]) => unknown)[] = []
  readonly #callbacks = new Map<number, (...args: unknown[]) => void>()

  constructor(
    namespaces: Namespaces,
    private readonly notify: (topic: string, args: unknown[]) => void,
  ) {
    for (const [name, value] of Object.entries(namespaces)) {
      if (!isRecord(value))
        throw failure('INVALID_ARGUMENT', `The namespace "${name}" must be a plain object.`)
    }
    this.shape = this.#describe(namespaces, 0)
  }

  /** Answers a script's use of a member with `[ok, value]`. */
  invoke({ text, bytes }: Packet): Packet {
    try {
      const [member, values, callbacks] = decode(text, bytes) as Invocation
      const args = values.map((value, index) => this.#callback(callbacks[index]) ?? value)
      return encode([true, this.#members[Number(member)](args)])
    } catch (error) {
      return encode([false, error instanceof Error ? error : new Error(String(error))])
    }
  }

  #describe(object: Record<string, unknown>, depth: number): Record<string, Member> {
    if (depth > MAX_DEPTH) throw failure('INVALID_ARGUMENT', `Namespaces may nest ${MAX_DEPTH} deep at most.`)
    const add = (member: (args: unknown[]) => unknown) => this.#members.push(member) - 1
    const describe = (name: string): Member => {
      const { value } = Object.getOwnPropertyDescriptor(object, name)!
      if (isRecord(value)) return { members: this.#describe(value, depth + 1) }
      if (typeof value === 'function') return { call: add((args) => value.apply(object, args)) }
      return { get: add(() => object[name]) }
    }
    return Object.fromEntries(Object.keys(object).map((name) => [name, describe(name)]))
  }

  #callback(id: unknown): unknown {
    if (typeof id !== 'number') return undefined
    if (!this.#callbacks.has(id)) {
      if (this.#callbacks.size >= MAX_CALLBACKS) {
        throw failure('LIMIT_EXCEEDED', `A script may hand the host ${MAX_CALLBACKS} different functions.`)
      }
      this.#callbacks.set(id, (...args) => this.notify(`callback.${id}`, args))
    }
    return this.#callbacks.get(id)
  }
}
