// The types that check `call`, `on` and `emit` against a map of plugin APIs.

import type { Untyped } from './untyped.js'

/** What a plugin shows on its icon. */
export interface Status {
  key: number | 'edited' | 'succeed' | 'loading' | 'failed' | 'none'
  type?: 'success' | 'info' | 'warning' | 'error'
  title?: string
}

/** The event that every plugin may emit. */
export type StatusEvents = { statusChanged: (status: Status) => void }

/** One plugin's methods and events. */
export interface Api {
  events: Record<string, (...args: Untyped[]) => void> & StatusEvents
  methods: Record<string, (...args: Untyped[]) => void>
}

/** The APIs of a host's plugins, by name. */
export type ApiMap = Readonly<Record<string, Api>>

/** The names of an API's events. */
export type EventKey<T extends Api> = Extract<keyof T['events'], string>
/** The payload of one event. */
export type EventParams<T extends Api, K extends EventKey<T>> = T extends Api
  ? Parameters<T['events'][K]>
  : Untyped[]
/** A listener for one event. */
export type EventCallback<T extends Api, K extends EventKey<T>> = T extends Api
  ? T['events'][K]
  : (...payload: Untyped[]) => void

/** The names of an API's methods. */
export type MethodKey<T extends Api> = Extract<keyof T['methods'], string>
/** The arguments of one method. */
export type MethodParams<T extends Api, K extends MethodKey<T>> = T extends Api
  ? Parameters<T['methods'][K]>
  : Untyped[]

/** What a call of one method resolves with. */
export type MethodResult<T extends Api, K extends MethodKey<T>> = Awaited<ReturnType<T['methods'][K]>>

/** An API's methods as another plugin calls them. */
export type MethodApi<T extends Api> = {
  [K in MethodKey<T>]: (...args: Parameters<T['methods'][K]>) => Promise<MethodResult<T, K>>
}

/** The type of a plugin's `app`. */
export type PluginApi<App extends ApiMap> = {
  [Name in keyof App]: MethodApi<App[Name]> & {
    on<K extends EventKey<App[Name]>>(event: K, listener: App[Name]['events'][K]): void
    once<K extends EventKey<App[Name]>>(event: K, listener: App[Name]['events'][K]): void
    off(event: EventKey<App[Name]>): void
    profile: { name: string }
  }
}
