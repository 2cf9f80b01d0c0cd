/**
 * A getter of one value for all copies of the package in this realm. The first copy to ask makes it, so that an
 * import alone sets no global.
 */
export function shared<T>(name: string, make: () => T): () => T {
  const realm = globalThis as Record<symbol, unknown>
  const key = Symbol.for(`mortise.${name}`)
  let value: T | undefined
  return () => (value ??= (realm[key] ??= make()) as T)
}
