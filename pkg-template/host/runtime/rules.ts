// Checks profiles, and puts them in the form that the kernel reads.
import { failure } from '../../common/errors.js'
import { checkStack } from '../../common/stack.js'
import { isTextList } from '../../common/values.js'
import { core } from '../../wasm/load.js'
import { parseGrant } from '../records/grants.js'
import type { Profile } from '../types/profile.js'
import type { Runtime } from './runtime.js'

/** A field of a profile that must be a list of strings, if it is there. */
export function listIn(profile: Partial<Profile>, field: keyof Profile): string[] | undefined {
  const list = profile[field] ?? undefined
  if (list === undefined || isTextList(list)) return list
  throw failure(
    'INVALID_ARGUMENT',
    `"${field}" in the profile of "${profile.name}" must be a list of strings.`,
  )
}

/** What the kernel needs to know of a profile. Throws if the profile is not well formed. */
export function readTerms(runtime: Runtime, profile: Profile, remote: boolean) {
  const ids = (field: keyof Profile) =>
    Uint32Array.from(listIn(profile, field) ?? [], (name) => runtime.names.id(name))
  const permissions = listIn(profile, 'permissions')?.slice()
  const [requires, optional] = [ids('requires'), ids('optional')]
  checkStack()
  try {
    return core().readTerms(
      permissions,
      requires,
      optional,
      profile.concurrent === true,
      remote,
      !runtime.options.abortCallsOnStop,
    )
  } catch (entry) {
    throw failure(
      'INVALID_ARGUMENT',
      `"${String(entry)}" in the permissions of "${profile.name}" is none of ${core().grantForms()}.`,
    )
  }
}

/** The plugin and event of each of a profile's `activationEvents`. */
export function readActivationEvents(profile: Profile): [plugin: string, event: string][] {
  return (listIn(profile, 'activationEvents') ?? []).map((entry) => {
    const { right, plugin, key } = parseGrant(entry) ?? {}
    if (right === 'listen' && plugin && key) return [plugin, key]
    const message = `"${entry}" in the activationEvents of "${profile.name}" is not of the form on:plugin.event.`
    throw failure('INVALID_ARGUMENT', message)
  })
}
