import { failure } from '../../common/errors.js'
import { core } from '../../wasm/load.js'
import { summaryOf } from './admission.js'
import { raisedLimits } from './requested-limits.js'
import type { Manifest, PackageSummary, RequestedLimits } from './types.js'

/** What the user is asked to agree to. */
export interface ConsentRequest extends PackageSummary {
  /** The installed version, if this is an update. */
  previous?: Manifest
  /** The signed package that is installed under this id, if this one does not have its key and so is no update. */
  replaces?: PackageSummary
  /** What has not been agreed to before. */
  added: { permissions: string[]; network: string[]; limits?: RequestedLimits }
}

/**
 * `true` agrees, unless the request has `replaces`. That takes `'replace'`, which deletes the installed
 * package's data, or `'inherit'`, which hands it to the new one.
 */
export type ConsentAnswer = boolean | 'replace' | 'inherit'

/** The question to put for a package, or nothing for an update with the same key that asks for no more than before. */
export function consentNeeded(next: PackageSummary, installed?: PackageSummary): ConsentRequest | undefined {
  const { manifest } = next
  const replaces = installed?.key && installed.key !== next.key ? summaryOf(installed) : undefined
  const previous = replaces ? undefined : installed?.manifest
  const isHeld = (wanted: string) => previous?.permissions.some((held) => core().grantIncludes(held, wanted))
  const added = {
    permissions: manifest.permissions.filter((entry) => !isHeld(entry)),
    network: manifest.network.filter((domain) => !previous?.network.includes(domain)),
    ...raisedLimits(manifest, previous),
  }
  const asksForMore = added.limits || added.permissions.length + added.network.length > 0
  if (previous && !asksForMore && installed?.key === next.key) return undefined
  return structuredClone({ ...summaryOf(next), previous, ...(replaces && { replaces }), added })
}

/** Throws `DENIED` unless the answer agrees. A dialog that knows nothing of keys cannot agree to a replacement. */
export function checkAnswer(
  { manifest, key, previous, replaces }: ConsentRequest,
  answer: ConsentAnswer,
): void {
  if (replaces ? answer === 'replace' || answer === 'inherit' : answer === true) return
  const signing = key ? 'is signed with another key' : 'is not signed'
  const reason =
    replaces && answer === true
      ? `the installed package with its id is signed, and this one ${signing}. Uninstall that one first`
      : 'consent was refused'
  throw failure('DENIED', `"${manifest.name}" was not ${previous ? 'updated' : 'installed'}: ${reason}.`)
}
