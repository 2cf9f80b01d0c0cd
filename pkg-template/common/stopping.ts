/** On a plugin in the page: runs a function once, when it next ends inactive. Global, as its user may be another copy. */
export const whenStopped = Symbol.for('mortise.whenStopped')
