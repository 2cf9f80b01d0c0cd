// The manager's `profiles`. Subclasses redeclare it as a plain object, where `constructor` and `__proto__` need care.
import type { Profile } from '../types/profile.js'

/** The profile under a name, if there is one. */
export function lookUp(profiles: Record<string, Profile>, name: string): Profile | undefined {
  const found: unknown = profiles[name]
  // All else that such an object inherits is a function. Every call asks this, and `hasOwn` costs more.
  return typeof found === 'object' && found !== Object.prototype ? (found as Profile) : undefined
}

/** Puts a profile under its name. */
export function store(profiles: Record<string, Profile>, value: Profile): void {
  Object.defineProperty(profiles, value.name, { value, writable: true, enumerable: true, configurable: true })
}
