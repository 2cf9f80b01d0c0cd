// What a plugin may say of itself. The host's changes to a profile are held to none of this.
import { failure } from '../../common/errors.js'
import { core } from '../../wasm/load.js'
import { measure } from '../../wire/measure.js'
import type { Profile } from '../types/profile.js'
import { listIn } from './rules.js'
import type { Runtime } from './runtime.js'
import { tooMuchWork } from './wording.js'

/** An update costs a unit of work for this many bytes of the profile. */
const BYTES_PER_UNIT = 4096
const MAX_DEPTH = 100

/** A profile with a plugin's changes. Throws if they touch a field that carries rights, or are too many. */
export function withOwnChanges(
  runtime: Runtime,
  asker: string,
  profile: Profile,
  changes: Partial<Profile>,
): Profile {
  checkSize(runtime, asker, profile, changes)
  const allowed = { ...changes }
  for (const field of core().guardedFields() as (keyof Profile)[]) {
    if (field in changes && JSON.stringify(changes[field]) !== JSON.stringify(profile[field])) {
      throw failure('DENIED', `Plugin "${asker}" may not change "${field}" in a profile: only the host may.`)
    }
    delete allowed[field]
  }
  checkOwnMethods(asker, listIn(changes, 'methods') ?? [])
  const changed = { ...profile, ...allowed }
  const maxFields = core().maxProfileFields()
  if (Object.keys(changed).length <= Math.max(maxFields, Object.keys(profile).length)) return changed
  throw failure('LIMIT_EXCEEDED', `Plugin "${asker}" may not give a profile more than ${maxFields} fields.`)
}

/** A plugin in the page could hold the host's memory anyway, and may keep live objects in its profile. */
function checkSize(runtime: Runtime, asker: string, profile: Profile, changes: Partial<Profile>): void {
  const record = runtime.find(asker)
  if (record && !record.isRemote) return
  // What the host has put there is not held against the plugin.
  const ownFields = Object.entries({ ...profile, ...changes }).filter(
    ([field, value]) => value !== record?.plugin.profile[field as keyof Profile],
  )
  const maxSize = core().maxProfileSize()
  const [size, depth] = measure(Object.fromEntries(ownFields), maxSize, MAX_DEPTH)
  const { driver } = runtime
  if (
    record &&
    !driver.direct().charge(record.id, Math.min(size, maxSize) / BYTES_PER_UNIT, driver.clock.now())
  ) {
    throw tooMuchWork(asker, 'changes to its profile')
  }
  if (size <= maxSize && depth <= MAX_DEPTH) return
  const message = `Plugin "${asker}" may not give a profile more than ${maxSize} bytes, or nest it over ${MAX_DEPTH} deep.`
  throw failure('LIMIT_EXCEEDED', message)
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
