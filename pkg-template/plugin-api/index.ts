// `mortise-engine/client/api`. It imports nothing from the host and uses no DOM, so it runs wherever a plugin does.

import { failure } from '../common/errors.js'
import { whenStopped } from '../common/stopping.js'
import { createEventbus, type ScopedEventbus } from './eventbus.js'
import { Mirror } from './mirror.js'
import { Session, type PluginApiOptions, type PluginPort } from './port.js'
import { createStore, type Store } from './store.js'

export type { GlobalEvent, GlobalEventbus, OnceOptions, ScopedEventbus } from './eventbus.js'
export type { LiveValue } from './live-value.js'
export type { PluginApiOptions, PluginPort } from './port.js'
export type { QueryState, StatePath, Store } from './store.js'

/** One plugin's events and shared state. */
export interface PluginApi {
  /** Local and global events. */
  readonly $eventbus: ScopedEventbus
  /** The shared state. Needs the host's `StorePlugin`. */
  readonly $store: Store
  /** Removes every listener, timer and watch. This happens by itself when the plugin stops. */
  dispose(): void
}

const identity = Symbol()
const live = new WeakMap<object, { api: PluginApi; session: Session }>()

/**
 * The `$eventbus` and `$store` of an active plugin or a client. In a frame or worker, `plugin` defaults to the
 * client of the latest `createClient`. Every call gives the same object until the plugin stops; `options` are
 * added to those given before.
 */
export function usePluginApi(plugin: PluginPort = currentClient(), options?: PluginApiOptions): PluginApi {
  if (![plugin?.call, plugin?.on, plugin?.off].every((member) => typeof member === 'function')) {
    throw failure(
      'INVALID_ARGUMENT',
      'usePluginApi needs a plugin or a client: an object with call, on and off.',
    )
  }
  const { api, session } = live.get(identityOf(plugin)) ?? start(plugin)
  Object.assign(session.options, options)
  return api
}

/** `createClient` leaves its client under a global symbol, so that this entry point need not import it. */
function currentClient(): PluginPort {
  const client: PluginPort | undefined = Reflect.get(globalThis, Symbol.for('mortise.client'))
  if (client) return client
  throw failure(
    'INVALID_ARGUMENT',
    'usePluginApi needs a plugin or a client: pass one, or call createClient first in a frame or worker.',
  )
}

/** The same for a plugin and for a framework's proxy of it. Frameworks wrap no frozen object. */
function identityOf(plugin: PluginPort & { [identity]?: object }): object {
  return plugin[identity] ?? (Object.isExtensible(plugin) ? (plugin[identity] = Object.freeze({})) : plugin)
}

function start(plugin: PluginPort & { [whenStopped]?(callback: () => void): void }) {
  const session = new Session(plugin, {})
  const mirror = new Mirror(session)
  const [$eventbus, clearListeners] = createEventbus(session)
  const end = () => {
    if (session.ended) return
    session.ended = true
    live.delete(identityOf(plugin))
    clearListeners()
    mirror.close()
  }
  const entry = { api: { $eventbus, $store: createStore(mirror), dispose: end }, session }
  live.set(identityOf(plugin), entry)
  plugin[whenStopped]?.(() => {
    session.stopped = true
    end()
  })
  return entry
}
