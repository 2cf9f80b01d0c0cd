import type { PluginOptions } from '../types/options.js'
import type { PluginRequest, Profile } from '../types/profile.js'
import { kindOf, recordOf, release, stockOf } from './keys.js'
import type { Listener } from './subscription.js'

/** The functions that the engine gives a plugin, and that hosts wrap. */
export interface Ports {
  call(path: string, method: string, ...args: unknown[]): Promise<unknown>
  cancel(path: string, method?: string): Promise<unknown>
  on(source: string, event: string, listener: Listener): void
  once(source: string, event: string, listener: Listener): void
  off(source: string, event: string): void
  emit(event: string, ...payload: unknown[]): void
}

export const PORTS = ['call', 'cancel', 'on', 'once', 'off', 'emit'] as const satisfies (keyof Ports)[]

/** What the engine needs of a plugin. One that extends the Remix engine's class has none of the symbols. */
export interface PluginObject extends Ports {
  readonly name: string
  profile: Profile
  methods?: string[]
  activateService?: Record<string, () => Promise<unknown>>
  activate(): unknown
  deactivate(): unknown
  canActivate(profile: Profile, method?: string, caller?: Profile): Promise<boolean>
  [recordOf]?: unknown
  readonly [kindOf]?: string
  readonly [stockOf]?: object
  [release]?(): void
}

/** The protected members of a plugin that the engine dispatches through. */
export interface Dispatch {
  options?: PluginOptions
  currentRequest?: PluginRequest
  callPluginMethod(key: string, args: unknown[]): unknown
  addRequest(request: PluginRequest, method: string, args: unknown[]): unknown
  cancelRequests(request: PluginRequest, method?: string): void
  setCurrentRequest(request: PluginRequest): void
  letContinue(): void
}
