// The parameters of `call`, `on` and `emit` for a client or a script. Without an API they take any name and value.

import type * as api from './api.js'
import type { Untyped } from './untyped.js'

/** `Checked`, or `Unchecked` for someone who has given no API. */
export type IfTyped<T, Checked, Unchecked> = 0 extends 1 & T ? Unchecked : Checked

/** The names of the plugins in a map. */
export type PluginName<App extends api.ApiMap> = Extract<keyof App, string>

/** The arguments of a call. */
export type Arguments<
  App extends api.ApiMap,
  Name extends PluginName<App>,
  Key extends api.MethodKey<App[Name]>,
> = IfTyped<App, Parameters<App[Name]['methods'][Key]>, unknown[]>

/** What a call resolves with. Without a map, it is what the caller has `Stated`. */
export type Outcome<
  App extends api.ApiMap,
  Name extends PluginName<App>,
  Key extends api.MethodKey<App[Name]>,
  Stated,
> = IfTyped<App, api.MethodResult<App[Name], Key>, Stated>

/** A listener for another plugin's event. */
export type ListenerFor<
  App extends api.ApiMap,
  Name extends PluginName<App>,
  Key extends api.EventKey<App[Name]>,
> = IfTyped<App, App[Name]['events'][Key], (...payload: Untyped[]) => unknown>

/** The payload of one of a plugin's own events. */
export type Payload<T extends api.Api, Key extends api.EventKey<T>> = IfTyped<
  T,
  Parameters<T['events'][Key]>,
  unknown[]
>
