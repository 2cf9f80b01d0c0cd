// Checks profiles and options, and puts them in the form that the kernel reads.
import { isTextList } from '../../common/values.js'
import { core } from '../../wasm/load.js'
import { failure } from '../errors.js'
import { parseGrant } from '../grants.js'
import { LIMIT_OPTIONS, type PluginOptions } from '../types/options.js'
import type { Profile } from '../types/profile.js'
import { checkStack } from './stack.js'
import type { Runtime } from './runtime.js'

/** The limits that `options` set, as plain numbers. One that is no positive number throws, unless `onSlip` takes it. */
export function readLimits(
  name: string,
  options: PluginOptions,
  onSlip?: (message: string) => void,
): PluginOptions {
  const limits: PluginOptions = {}
  for (const option of LIMIT_OPTIONS) {
    const value = Number(options[option] ?? 0)
    if (value > 0) limits[option] = value
    else if (value !== 0) {
      const message = `The option ${option} of "${name}" must be a positive number, not ${String(options[option])}.`
      if (!onSlip) throw failure('INVALID_ARGUMENT', message)
      onSlip(message)
    }
  }
  return limits
}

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
