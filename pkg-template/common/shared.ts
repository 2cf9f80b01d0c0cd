/** One value for all copies of the package in this realm. The first copy to ask makes it. */
export function shared<T>(name: string, make: () => T): T {
  const realm = globalThis as Record<symbol, unknown>
  return (realm[Symbol.for(`mortise.${name}`)] ??= make()) as T
}
