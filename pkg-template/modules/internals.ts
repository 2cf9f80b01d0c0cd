// Keys for what a manager shares with its base class. They are symbols so that no member of a host's subclass can
// collide with them.

/** The modules by name. Throws once the manager is destroyed. */
export const table = Symbol('table')
/** The modules that a caller has named. */
export const select = Symbol('select')
/** One module, by a name that a caller has given. */
export const find = Symbol('find')
/** Marks the manager as destroyed. */
export const close = Symbol('close')
