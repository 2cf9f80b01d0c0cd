/** What a plugin without a declared API takes and gives. Anything else would make `call` unusable without a map. */
// oxlint-disable-next-line no-explicit-any
export type Untyped = any
