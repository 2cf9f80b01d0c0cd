// Keys for what packages need of a script, and a host may not use.

/** On a `ScriptPlugin`: its `Bridge`. */
export const bridgeOf = Symbol('bridge')
/** In a script's options: what its package adds. */
export const packaged = Symbol('packaged')
