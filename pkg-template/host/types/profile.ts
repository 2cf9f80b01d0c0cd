import type { Api, EventKey, MethodKey, Untyped } from './api.js'

/** What a plugin is called, what it offers and what it may do. */
export interface Profile<T extends Api = Untyped> {
  /** Unique in an engine. */
  name: string
  /** The methods that other plugins may call. */
  methods?: MethodKey<T>[]
  /** The events that it emits. */
  events?: EventKey<T>[]
  /** All that it may call, hear and activate, such as `files.read` or `on:files.*`. Absent, it may do anything. */
  permissions?: string[]
  /** Plugins that start before it and stop after it. It does not start without them. */
  requires?: string[]
  /** Plugins that start before it, if they can. */
  optional?: string[]
  /** Events that start it, as `on:plugin.event`. */
  activationEvents?: string[]
  /** What it adds to the IDE, by contribution point. `mortise-engine/contributions` reads it. */
  contributes?: Record<string, unknown>
  /** Whether it takes calls in parallel. */
  concurrent?: boolean
  /** Set for a plugin that speaks the 2018 envelope. */
  protocol?: '2018'
  /** For the host's permission hooks: whether it asks before it serves a call. */
  permission?: boolean
  /** For the host's permission hooks: the plugins that it may activate. */
  canActivate?: string[]
  /** Identifies its code. */
  hash?: string
  displayName?: string
  description?: string
  documentation?: string
  version?: string
  kind?: string
  icon?: string
  maintainedBy?: string
  author?: string
  repo?: string
  authorContact?: string
}

/** The part of a profile that says where the plugin is shown. */
export interface LocationProfile {
  /** The name of the host plugin that shows its view. */
  location: string
}

/** The part of a profile that says where the plugin's code is. */
export interface ExternalProfile {
  url: string
}

/** The profile of a `LibraryPlugin`. */
export interface LibraryProfile<T extends Api = Untyped> extends Profile<T> {
  /** The events to pass to the library, by plugin. */
  notifications?: Record<string, string[]>
}

/** Who made the call that a plugin is serving. */
export interface PluginRequest {
  /** The caller's name, or `(unknown)` where that is in doubt. */
  from: string
  /** The name that was called, with its service if there is one. */
  path?: string
  isFromNative?: boolean
  /** Fires when the call is cancelled, times out, or loses its plugin or its caller's connection. Absent where the call is in doubt. */
  readonly signal?: AbortSignal
}
