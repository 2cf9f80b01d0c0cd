// Services, for a plugin in the page and for a client alike.
import { failure } from './errors.js'
import type { Untyped } from './untyped.js'

/** What a service needs of its plugin. */
export interface ServiceOwner {
  methods?: string[]
  activateService: Record<string, () => Promise<Untyped>>
  call(name: 'manager', method: 'updateProfile', changes: object): Promise<unknown>
  emit(event: string, ...payload: unknown[]): void
}

/** Any object whose functions are to be called as `plugin.service`. */
export type ServiceSource = Record<string, Untyped>

/** A service that has been made. */
export type Service<S extends ServiceSource = Untyped> = S & { methods: string[]; readonly path: string }

/** A group of methods that other plugins call as `call('plugin.service', method)`. */
export abstract class PluginService {
  /** The methods to expose. By default, all whose names do not begin with an underscore. */
  declare methods: string[]
  /** Its path within the plugin, such as `git` or `git.remote`. */
  declare readonly path: string
  /** The plugin that it belongs to. */
  declare protected plugin: Untyped

  /** Emits an event of its plugin. */
  emit(event: string, ...payload: unknown[]): void {
    this.plugin.emit(event, ...payload)
  }

  /** Adds a service beneath this one. */
  createService<S extends ServiceSource>(name: string, service: S): Promise<Service<S>> {
    return createService(this.plugin, `${this.path}.${name}`, service)
  }

  /** Adds a service beneath this one, to be made when it is first called. */
  prepareService<S extends ServiceSource>(
    name: string,
    factory: () => S | Promise<S>,
  ): () => Promise<Service<S>> {
    return prepareService(this.plugin, `${this.path}.${name}`, factory)
  }
}

/** The public functions of an object, its classes' included. */
function publicMethods(service: ServiceSource): string[] {
  const names = new Set<string>()
  const ends = [null, Object.prototype, PluginService.prototype]
  for (let layer = service; !ends.includes(layer); layer = Object.getPrototypeOf(layer)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(layer))) {
      if (typeof value === 'function' && name !== 'constructor' && !name.startsWith('_')) names.add(name)
    }
  }
  return [...names]
}

/** Exposes a service's methods on a plugin, each under its full path. */
export async function createService<S extends ServiceSource>(plugin: ServiceOwner, path: string, source: S) {
  const invalid = (message: string) => failure('INVALID_ARGUMENT', message)
  if (plugin.methods?.includes(path))
    throw invalid('A service cannot have the same name as an exposed method')
  if (source.path && source.path !== path && !path.endsWith(`.${source.path}`)) {
    throw invalid(`Service path ${source.path} is different from the one provided: ${path}`)
  }
  const methods: string[] = source.methods ?? publicMethods(source)
  const missing = methods.find((method) => typeof source[method] !== 'function')
  if (missing) throw invalid(`Method ${missing} is not part of service ${path}`)

  const service =
    source instanceof PluginService
      ? Object.assign(source, { methods, path, plugin })
      : {
          ...source,
          ...Object.fromEntries(methods.map((name) => [name, source[name].bind(source)])),
          methods,
          path,
        }
  for (const method of methods) Reflect.set(plugin, `${path}.${method}`, source[method].bind(source))
  plugin.methods = [...new Set([...(plugin.methods ?? []), ...methods.map((method) => `${path}.${method}`)])]
  await plugin.call('manager', 'updateProfile', { methods: plugin.methods })
  return service as Service<S>
}

/** Sees that a service is made, once, when it is first called or when the returned function is. */
export function prepareService<S extends ServiceSource>(
  plugin: ServiceOwner,
  path: string,
  factory: () => S | Promise<S>,
) {
  let making: Promise<Service<S>> | undefined
  const make = async () => {
    const service = await createService(plugin, path, await factory())
    delete plugin.activateService[path]
    return service
  }
  return (plugin.activateService[path] = () =>
    (making ??= make().catch((error) => {
      making = undefined
      throw error
    })))
}
