import { core } from '../../wasm/load.js'
import { raisedLimits } from './requested-limits.js'
import type { Manifest, PackageSummary, RequestedLimits } from './types.js'

/** What the user is asked to agree to. */
export interface ConsentRequest extends PackageSummary {
  /** The installed version, if this is an update. */
  previous?: Manifest
  /** What has not been agreed to before. */
  added: { permissions: string[]; network: string[]; limits?: RequestedLimits }
}

/** The question to put for a package, or nothing for an update that asks for no more than before. */
export function consentNeeded(
  { manifest, sha256 }: PackageSummary,
  previous?: Manifest,
): ConsentRequest | undefined {
  const isHeld = (wanted: string) => previous?.permissions.some((held) => core().grantIncludes(held, wanted))
  const added = {
    permissions: manifest.permissions.filter((entry) => !isHeld(entry)),
    network: manifest.network.filter((domain) => !previous?.network.includes(domain)),
    ...raisedLimits(manifest, previous),
  }
  if (previous && !added.limits && added.permissions.length + added.network.length === 0) return undefined
  return structuredClone({ manifest, sha256, previous, added })
}
