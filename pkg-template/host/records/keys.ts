// Keys for what the package's own entry points may use and its users may not. They are symbols so that no
// member of a subclass can collide with them, and global ones so that two copies of the package work together.

/** On a registered plugin: its `PluginRecord`. */
export const recordOf = Symbol.for('mortise.record')
/** On an engine: its `Runtime`. */
export const runtimeOf = Symbol.for('mortise.runtime')
/** On an engine: adds an observer of every call, event and change of state. */
export const observe = Symbol.for('mortise.observe')
/** On a plugin: where it runs. The snapshot shows it, and a connection picks its transport's rules by it. */
export const kindOf = Symbol.for('mortise.kind')
/** On a connector: the state of its connection, for the snapshot. Having it marks a plugin as remote. */
export const connectionOf = Symbol.for('mortise.connection')
/** On a plugin: frees what it holds, whenever it ends inactive and whatever a subclass has overridden. */
export const release = Symbol.for('mortise.release')
/** On a connector: its `Connection`, which is opened on first use. */
export const open = Symbol.for('mortise.open')
/** On a connector: its `Connection`, from its first use until the plugin ends inactive. */
export const heldConnection = Symbol.for('mortise.heldConnection')
/** On a connector: opens its transport afresh, when its link says so. */
export const redial = Symbol.for('mortise.redial')
/** On a connector: tells it that its peer has died. */
export const lost = Symbol.for('mortise.lost')
/** On a plugin: the prototype of the package's own class that it extends, by which overrides are told. */
export const stockOf = Symbol.for('mortise.stock')
/** On a plugin: the build of the package that its class comes from. */
export const buildOf = Symbol.for('mortise.build')
/** On a request, and on the `this` of a call that has one of its own: the `Call`. */
export const callOf = Symbol.for('mortise.call')
/** On one of the package's own plugins: its profile is read whatever the engine's `profileRules` says. */
export const keepsRules = Symbol.for('mortise.keepsRules')
