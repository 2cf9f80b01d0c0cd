// What a plugin may say of itself. The host's changes to a profile are held to none of this.
import { core } from '../../wasm/load.js'
import { failure } from '../errors.js'
import type { Profile } from '../types/profile.js'

/** A profile with a plugin's changes. Throws if they touch a field that carries rights, or are too many. */
export function withOwnChanges(asker: string, profile: Profile, changes: Partial<Profile>): Profile {
  const allowed = { ...changes }
  for (const field of core().guardedFields() as (keyof Profile)[]) {
    if (field in changes && JSON.stringify(changes[field]) !== JSON.stringify(profile[field])) {
      throw failure('DENIED', `Plugin "${asker}" may not change "${field}" in a profile: only the host may.`)
    }
    delete allowed[field]
  }
  if (Array.isArray(changes.methods)) checkOwnMethods(asker, changes.methods)
  const changed = { ...profile, ...allowed }
  const maxFields = core().maxProfileFields()
  if (Object.keys(changed).length <= Math.max(maxFields, Object.keys(profile).length)) return changed
  throw failure('LIMIT_EXCEEDED', `Plugin "${asker}" may not give a profile more than ${maxFields} fields.`)
}

/** Throws if a plugin lists too many methods, or one whose name could never be called. */
export function checkOwnMethods(asker: string, methods: string[]): void {
  const [maxCount, maxLength] = [core().maxMethods(), core().maxNameLength()]
  if (methods.length <= maxCount && !methods.some((method) => method?.length > maxLength)) return
  throw failure(
    'LIMIT_EXCEEDED',
    `Plugin "${asker}" may list up to ${maxCount} methods, of up to ${maxLength} characters each.`,
  )
}
