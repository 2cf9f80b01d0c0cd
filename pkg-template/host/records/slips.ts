// Tells the host of settings that are malformed, misspelt or misplaced, and so have no effect.
import { meantName } from '../../common/spelling.js'
import { isTextList } from '../../common/values.js'
import { LIMIT_OPTIONS } from '../types/options.js'
import type { Profile } from '../types/profile.js'
import { parseGrant } from './grants.js'

/** The plugin that a slip is about. */
interface Subject {
  readonly name: string
  readonly isRemote: boolean
  rulesIn(profile: Profile): Profile
  report(code: 'INVALID_ARGUMENT', message: string): void
}

/** The options that guard the host. */
const GUARDS = ['isolate', ...LIMIT_OPTIONS]

/** Reports what looks meant to hold a plugin back, and does not. */
export function reportProfileSlips(record: Subject, profile: Profile): void {
  const report = (slip: string) =>
    record.report('INVALID_ARGUMENT', `In the profile of "${record.name}", ${slip}`)
  const { methods = [], permissions } = profile
  if (methods !== null && !isTextList(methods)) report('"methods" should be a list of strings.')
  if (record.rulesIn(profile) !== profile && isTextList(permissions) && permissions.some(parseGrant)) {
    report('"permissions" has no effect, as the option profileRules of the engine is off.')
  }
  for (const [field, value] of Object.entries(profile)) {
    // `permission` is a field too, but a flag.
    const isFlag = field === 'permission' && !Array.isArray(value)
    if (!isFlag && !permissions && meantName(field, ['permissions'])) {
      report(`"${field}" has no effect, so the plugin may do anything. Is "permissions" meant?`)
    }
    if (record.isRemote && (field === 'isolate' || meantName(field, ['isolate']))) {
      report(`"${field}" has no effect. "isolate" is an option, in the second argument.`)
    }
  }
}

/** The same for a plugin's options. */
export function reportOptionSlips(record: Subject, options: object): void {
  const report = (slip: string) =>
    record.report('INVALID_ARGUMENT', `In the options of "${record.name}", ${slip}`)
  for (const option of Object.keys(options)) {
    const meant = meantName(option, GUARDS)
    if (meant) report(`"${option}" has no effect. Is "${meant}" meant?`)
    if (option === 'permissions' || meantName(option, ['permissions'])) {
      report(`"${option}" has no effect. "permissions" belongs in the profile.`)
    }
  }
}
