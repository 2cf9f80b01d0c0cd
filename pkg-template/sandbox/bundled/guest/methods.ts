import { isPlain } from '../../script/plain.js'
import type { Channel } from './channel.js'

type Method = (...args: unknown[]) => unknown

/** The methods that the script exposes. */
export class Methods {
  readonly #methods = new Map<string, Method>()

  constructor(private readonly channel: Channel) {}

  /** Adds the functions of `object`, which stays their `this`. */
  expose(object: object): void {
    if (typeof object !== 'object' || object === null) {
      throw new TypeError('mortise.expose needs an object of functions.')
    }
    for (const [name, value] of Object.entries(object)) {
      if (typeof value === 'function') this.#methods.set(name, value.bind(object))
    }
    this.channel.send(['expose', [...this.#methods.keys()]])
  }

  /** The method of this name, or else a function that throws. The machine keeps it until the next `expose`. */
  method(name: string): Method {
    const missing = () => {
      throw new Error(`The script exposes no method "${name}".`)
    }
    return this.#methods.get(name) ?? missing
  }

  /** Runs a call, and answers it. */
  run(id: number, name: string, args: unknown[]): void {
    try {
      this.resolve(id, this.method(name)(...args))
    } catch (error) {
      this.reject(id, error)
    }
  }

  /** Answers a call with what its method returned, once that has settled. */
  resolve(id: number, value: unknown): void {
    const answer = (result: unknown) => this.channel.send(['result', id, true, result])
    try {
      if (typeof (value as Promise<unknown> | undefined)?.then !== 'function') return answer(value)
      Promise.resolve(value)
        .then(answer)
        .catch((error) => this.reject(id, error))
    } catch (error) {
      this.reject(id, error)
    }
  }

  reject(id: number, error: unknown): void {
    try {
      this.channel.send(['result', id, false, error])
    } catch (unsendable) {
      this.channel.send(['result', id, false, unsendable])
    }
  }
}

/** The JSON of a method's result, or `''` if that would not say all of it. `resolve` then finds out why. */
export function toJson(value: object | null): string {
  try {
    return value === null || isPlain(value, 2) ? JSON.stringify(value) : ''
  } catch {
    return ''
  }
}
