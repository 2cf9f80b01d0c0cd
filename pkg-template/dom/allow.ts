// The option `allow` of frames and script views, and the attributes that it becomes.
import { failure } from '../common/errors.js'
import { isTextList } from '../common/values.js'

/** Something that a frame may do: one of three words, or a Permissions-Policy name such as `clipboard-write`. */
export type FrameAbility = 'downloads' | 'popups' | 'dialogs' | (string & {})

const SANDBOX_TOKENS = new Map([
  ['downloads', ['allow-downloads']],
  // A window that stayed in the sandbox could not open a site that has an opener policy.
  ['popups', ['allow-popups', 'allow-popups-to-escape-sandbox']],
  ['dialogs', ['allow-modals']],
])

const POLICY_NAME = /^[a-z][a-z\d]*(-[a-z\d]+)*$/
/** Browsers keep adding policy names, so only these likely slips are known not to be one. */
const SLIP = /^(allow-.*|download|popup|pop-ups?|dialog|modals?|clipboard)$/

/** A checked copy of the option. `user` starts the message of a refusal, as in `Plugin "notes"`. */
export function readAllow(user: string, allow: unknown = []): FrameAbility[] {
  if (!isTextList(allow)) {
    throw failure('INVALID_ARGUMENT', `${user} needs a list of strings for the option allow.`)
  }
  const unknown = allow.find((name) => !POLICY_NAME.test(name) || SLIP.test(name))
  if (unknown === undefined) return [...new Set(allow)]
  throw failure(
    'INVALID_ARGUMENT',
    `${user} has "${unknown}" in the option allow, which takes "downloads", "popups", "dialogs" ` +
      'and Permissions-Policy names such as "clipboard-write".',
  )
}

/** What `allow` adds to a frame's `sandbox` attribute. */
export function sandboxTokens(allow: readonly FrameAbility[]): string[] {
  return allow.flatMap((name) => SANDBOX_TOKENS.get(name) ?? [])
}

/**
 * A frame's `allow` attribute, or `undefined` if it needs none. A feature goes to the origin of the frame's
 * `src`; an opaque origin has no name, so only `*` takes it in.
 */
export function allowAttribute(allow: readonly FrameAbility[], { opaque = false } = {}): string | undefined {
  const features = allow.filter((name) => !SANDBOX_TOKENS.has(name))
  return features.map((name) => (opaque ? `${name} *` : name)).join('; ') || undefined
}
