import { describe, failure } from '../../common/errors.js'
import { isObject } from '../../common/values.js'
import { isThenable } from '../../host/internal.js'
import { Callbacks } from './callbacks.js'
import { decode, encode, type Packet } from './codec.js'
import { checkSize } from './messages.js'
import type { Answer, Invocation, Member } from './protocol.js'

/** Globals for a script on the host's thread: plain objects of functions, getters, values and more such objects. */
export type Namespaces = Record<string, object>

/** What the function that makes a script's namespaces is given besides its profile. */
export interface NamespaceContext {
  /** Waits for a person. Neither `limits.time` nor the deadlines of the calls that wait for the script count meanwhile. */
  waitForUser<Result>(work: PromiseLike<Result> | (() => PromiseLike<Result> | Result)): Promise<Result>
}

const MAX_DEPTH = 8
/** Of promises that have yet to settle. */
const MAX_PROMISES = 10_000

/** What the namespaces need of the session. */
export interface NamespaceHooks {
  notify(topic: string, args: unknown[]): void
  /** Sends the outcome of `work` as the result with this id. */
  answer(id: number, work: PromiseLike<unknown>): Promise<void>
}

const toError = (thrown: unknown) => (thrown instanceof Error ? thrown : new Error(describe(thrown)))

const isRecord = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && Object.getPrototypeOf(value) === Object.prototype

/** The host's side of its namespaces. A script names a member by number, so it can reach no other. */
export class NamespaceTable {
  /** What the script's stand-ins are built from. */
  readonly shape: Record<string, Member>
  readonly #members: ((args: unknown[]) => unknown)[] = []
  readonly #callbacks: Callbacks
  #promises = 0
  /** Counts down, since the script's own requests count up. */
  #lastPromiseId = 0

  /** @param maxSize Of the arguments of one call. */
  constructor(
    namespaces: Namespaces,
    private readonly maxSize: number,
    private readonly hooks: NamespaceHooks,
  ) {
    this.#callbacks = new Callbacks(hooks.notify)
    for (const [name, value] of Object.entries(namespaces)) {
      if (!isRecord(value))
        throw failure('INVALID_ARGUMENT', `The namespace "${name}" must be a plain object.`)
    }
    this.shape = this.#describe(namespaces, 0)
  }

  /** Answers a script's use of a member. */
  invoke(invocation: Packet): Packet {
    try {
      return encode(this.#run(invocation))
    } catch (error) {
      return encode(['error', toError(error)] satisfies Answer)
    }
  }

  #run({ text, bytes }: Packet): Answer {
    const [member, values, ids] = decode(text, bytes) as Invocation
    const callbacks = this.#callbacks.take(ids.map((id) => (typeof id === 'number' ? id : null)))
    if (typeof member !== 'number')
      throw failure('BAD_MESSAGE', 'A member of a namespace goes by its number.')
    checkSize('The arguments', values, this.maxSize)
    if (this.#promises >= MAX_PROMISES) {
      throw failure('LIMIT_EXCEEDED', `${MAX_PROMISES} of the host's promises are pending: await some first.`)
    }
    const result = this.#members[member](values.map((value, index) => callbacks[index] ?? value))
    return isThenable(result) ? ['promise', this.#follow(result)] : ['value', result]
  }

  #follow(promise: PromiseLike<unknown>): number {
    const id = --this.#lastPromiseId
    this.#promises++
    const outcome = Promise.resolve(promise).catch((error) => Promise.reject(toError(error)))
    void this.hooks.answer(id, outcome).then(() => this.#promises--)
    return id
  }

  #describe(object: Record<string, unknown>, depth: number): Record<string, Member> {
    if (depth > MAX_DEPTH) throw failure('INVALID_ARGUMENT', `Namespaces may nest ${MAX_DEPTH} deep at most.`)
    const add = (member: (args: unknown[]) => unknown) => this.#members.push(member) - 1
    const toMember = (name: string): Member => {
      const value: unknown = Object.getOwnPropertyDescriptor(object, name)?.value
      if (isRecord(value)) return { members: this.#describe(value, depth + 1) }
      if (typeof value === 'function') return { call: add((args) => value.apply(object, args)) }
      return { get: add(() => object[name]) }
    }
    return Object.fromEntries(Object.keys(object).map((name) => [name, toMember(name)]))
  }
}
