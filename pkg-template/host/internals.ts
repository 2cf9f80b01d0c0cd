// Keys for what the package's own entry points may use and its users may not. They are symbols so that no
// member of a subclass can collide with them.

/** On a registered plugin: its `Seat`. */
export const seatOf = Symbol('seat')
/** On an engine: its `Runtime`. */
export const runtimeOf = Symbol('runtime')
/** On an engine: adds an observer of every call, event and change of state. */
export const observe = Symbol('observe')
/** On a plugin: where it runs. The snapshot shows it, and a connection picks its transport's rules by it. */
export const kindOf = Symbol('kind')
/** On a connector: the state of its connection, for the snapshot. Having it marks a plugin as remote. */
export const connectionOf = Symbol('connection')
/** On a plugin: frees what it holds, whenever it ends inactive and whatever a subclass has overridden. */
export const release = Symbol('release')
/** On a connector: its `Connection`, which is opened on first use. */
export const open = Symbol('open')
/** On a connector: opens its transport afresh, when its link says so. */
export const redial = Symbol('redial')
/** On a connector: tells it that its peer has died. */
export const lost = Symbol('lost')
