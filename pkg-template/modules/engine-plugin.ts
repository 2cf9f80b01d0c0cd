import { failure } from '../common/errors.js'
import { methodKey } from '../common/paths.js'
import { kindOf, Plugin, release } from '../host/internal.js'
import type { ModuleProfile } from './config.js'
import type { PluginEntry } from './entry.js'
import { hasMethod, methodNames, type PluginEventData } from './invocation.js'

/** @internal The plugin that stands for a module. Activating it loads the module, and deactivating unloads it. */
export class ModulePlugin extends Plugin {
  override readonly [kindOf] = 'module'
  /** The data of the last `onPluginUnload`. */
  parting: PluginEventData = {}
  readonly #entry: PluginEntry
  readonly #exposesAll: boolean

  constructor(entry: PluginEntry, profile?: ModuleProfile) {
    super({ ...profile, name: entry.name, methods: profile?.methods ?? publicMethods(entry) })
    this.#entry = entry
    this.#exposesAll = !profile?.methods
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'ModulePlugin'
  }

  override activate(): Promise<void> {
    if (this.#exposesAll) this.methods = publicMethods(this.#entry)
    return this.#entry.load()
  }

  override async deactivate(): Promise<void> {
    this.parting = await this.#entry.unload()
  }

  /** The engine may give up on a hook. The module's listeners go all the same. */
  override [release](): void {
    this.#entry.clear()
  }

  protected override callPluginMethod(key: string, args: unknown[]): unknown {
    const entry = this.#entry
    if (!entry.enabled)
      throw failure('NOT_ACTIVE', `Module "${this.name}" is disabled. Enable it with setEnabled.`)
    if (methodKey(key, this.currentRequest?.path) !== key) return super.callPluginMethod(key, args)
    if (hasMethod(entry, key)) return entry.instance[key](...args)
    throw failure('NOT_EXPOSED', `Method ${key} is not implemented by ${this.name}`)
  }
}

function publicMethods({ instance }: PluginEntry): string[] {
  return methodNames(instance).filter((name) => !/^(_|onPlugin(Load|Unload)$)/.test(name))
}
