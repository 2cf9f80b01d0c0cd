/** A plugin's deadlines and limits. Times are in milliseconds, and zero stands for the default. */
export interface PluginOptions {
  /** How long one call to it may run. 10 s by default. */
  queueTimeout?: number
  /** How long its `activate` or `deactivate` may run. 60 s by default, or more if its calls or connection may. */
  activationTimeout?: number
  /** How long it has to answer the handshake. 30 s by default. */
  connectTimeout?: number
  /** The manager's only: how long a permission hook, and so a person, has to answer. 30 minutes by default. */
  promptTimeout?: number
  /** How long it may leave a ping on the fast lane unanswered. 5 s by default. */
  unresponsiveTimeout?: number
  /** The first wait before its socket is dialled again. 1 s by default, doubling up to 30 s. */
  reconnectDelay?: number
  /** The largest message that it may send, in bytes. 128 MiB by default. */
  maxMessageSize?: number
  /** The most bytes that the host holds of its pending arguments, its last events, and what it has not read. 128 MiB of each by default. */
  maxHeldSize?: number
  /** The deepest nesting in a message from it. 1,000 by default. */
  maxMessageDepth?: number
  /** The most messages that it may send in a second. 100,000 by default. */
  maxMessageRate?: number
  /** The most calls that it may have made and not had answered. 100,000 by default. */
  maxPendingCalls?: number
  /** The most subscriptions that it may hold. 10,000 by default. */
  maxSubscriptions?: number
  /**
   * Gives each call a `this` of its own, a proxy of the plugin, so that its caller is exact after any `await`.
   * For a class without `#private` members that does not use `this` as a key.
   */
  thisPerCall?: boolean
}

/** Where an engine can behave as the Remix engine does, or more strictly. `mortise-engine/remix` has the other defaults. */
export interface EngineOptions {
  /** Whether `permissions`, `requires`, `optional`, `activationEvents` and `concurrent` in a profile have a meaning. They do by default. */
  profileRules?: boolean
  /** Whether a socket or a frame is active only once its peer has answered. It is by default. */
  requirePeer?: boolean
  /** Whether a plugin in the page that stops has its running calls rejected. It does by default. */
  abortCallsOnStop?: boolean
  /** Whether the manager's `canActivate(from, to)` and `canDeactivate(from, to)` are asked. They are by default. */
  shortHooks?: boolean
  /** Whether a plugin's `isActive` waits, a second at most, for an `activatePlugin` that was called before it. It does not by default. */
  isActiveWaits?: boolean
  /** The `activationTimeout` of a plugin that sets none. */
  activationTimeout?: number
}

/** The options that the kernel enforces. */
export const LIMIT_OPTIONS = [
  'queueTimeout',
  'activationTimeout',
  'connectTimeout',
  'promptTimeout',
  'unresponsiveTimeout',
  'reconnectDelay',
  'maxMessageSize',
  'maxHeldSize',
  'maxMessageDepth',
  'maxMessageRate',
  'maxPendingCalls',
  'maxSubscriptions',
] as const satisfies (keyof PluginOptions)[]
