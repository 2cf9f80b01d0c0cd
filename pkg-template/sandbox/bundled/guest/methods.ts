import { encode } from '../../script/codec.js'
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

  /** Runs a call, and goes on as `resolve` does. */
  run(id: number, name: string, args: unknown[]): string {
    try {
      return this.resolve(id, this.method(name)(...args))
    } catch (error) {
      return this.reject(id, error)
    }
  }

  /** Answers a call. Returns the answer if that is ready and is text alone; otherwise it is posted. */
  resolve(id: number, value: unknown): string {
    try {
      if (typeof (value as Promise<unknown> | undefined)?.then === 'function') {
        Promise.resolve(value)
          .then((result) => this.channel.send(['result', id, true, result]))
          .catch((error) => this.reject(id, error))
        return ''
      }
      const { text, bytes } = encode(['result', id, true, value], true)
      if (!bytes) return text
      this.channel.post(text, bytes)
      return ''
    } catch (error) {
      return this.reject(id, error)
    }
  }

  reject(id: number, error: unknown): string {
    try {
      this.channel.send(['result', id, false, error])
    } catch (unsendable) {
      this.channel.send(['result', id, false, unsendable])
    }
    return ''
  }
}
