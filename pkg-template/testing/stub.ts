import { failure } from '../common/errors.js'
import { isObject } from '../common/values.js'
import { Plugin, type Untyped } from '../host/internal.js'

/** The functions of a stub, by name. */
export type StubMethods = Record<string, (...args: Untyped[]) => unknown>

/** A plugin that stands in for one of the IDE's. Its functions may have any name, also one that `Plugin` uses. */
export class Stub extends Plugin {
  readonly #functions: StubMethods

  constructor(name: string, functions: StubMethods) {
    if (!isObject(functions) || Object.values(functions).some((value) => typeof value !== 'function')) {
      throw failure('INVALID_ARGUMENT', `The stub "${name}" needs an object that holds only functions.`)
    }
    super({ name, methods: Object.keys(functions), concurrent: true })
    this.#functions = functions
  }

  protected override callPluginMethod(key: string, args: unknown[]): unknown {
    return this.methods.includes(key) ? this.#functions[key](...args) : super.callPluginMethod(key, args)
  }
}
