// Makes an API map out of plain descriptions of plugins.

import type { StatusEvents } from './api.js'
import type { Untyped } from './untyped.js'

/** The fields of a profile that one plugin can expect of another's. */
interface KnownProfile {
  name: string
  methods?: string[]
  events?: string[]
  displayName?: string
  description?: string
  version?: string
  [field: string]: unknown
}

/** What the manager of every host offers. */
interface Manager {
  methods: {
    getProfile(name: string): KnownProfile | undefined
    updateProfile(changes: Partial<KnownProfile>): void
    activatePlugin(names: string | string[]): void
    deactivatePlugin(names: string | string[]): void
    isActive(name: string): boolean
    canCall(from: string, to: string, method: string, message?: string): boolean
  }
  events: {
    pluginActivated(profile: KnownProfile): void
    pluginDeactivated(profile: KnownProfile): void
    profileAdded(profile: KnownProfile): void
    profileUpdated(profile: KnownProfile): void
  }
}

type Callable = (...args: Untyped[]) => void

/** The functions of an interface or a class, as a type that fits a `Record`. */
type Functions<T> = { [K in keyof T as T[K] extends Callable ? K : never]: Extract<T[K], Callable> }

type Complete<Plugins> = {
  [Name in keyof Plugins]: {
    methods: Functions<Plugins[Name] extends { methods: infer Methods } ? Methods : unknown>
    events: Functions<Plugins[Name] extends { events: infer Events } ? Events : unknown> & StatusEvents
  }
}

/**
 * An API map, from the `methods` and `events` of each plugin. Either may be left out. It adds `manager`, and each
 * plugin's `statusChanged`.
 */
export type Apis<Plugins extends Record<keyof Plugins, { methods?: object; events?: object }>> = Complete<
  Plugins & Omit<{ manager: Manager }, keyof Plugins>
>
