import type { PluginOptions } from './options.js'
import type { ExternalProfile, Profile } from './profile.js'

/** An event that reaches a 2018 plugin, which cannot subscribe. */
export interface NotificationRoute {
  plugin: string
  event: string
  /** Whether every such plugin gets it, or only the one that has the focus. */
  to: 'all' | 'focused'
  /** A method of `plugin` whose result is sent as this event each time that the plugin gets the focus. */
  afterFocus?: string
}

/** The options of a plugin that runs outside the page. */
export interface PluginConnectorOptions extends PluginOptions {
  /** For subclasses: the engine does not read it. */
  devMode?: boolean
  /** Gives the address to load, in place of `transformUrl`. */
  transformUrl?: (profile: Profile & ExternalProfile) => string
  /** The kind of host, as the handshake tells it to the plugin. */
  engine?: string
  /** For a 2018 plugin: the events that reach it, in place of `defaultNotifications`. */
  notifications?: readonly NotificationRoute[]
}
