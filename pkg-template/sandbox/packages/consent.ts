import { core } from '../../wasm/load.js'
import type { Manifest, PackageSummary } from './types.js'

/** What the user is asked to agree to. */
export interface ConsentRequest extends PackageSummary {
  /** The installed version, if this is an update. */
  previous?: Manifest
  /** What has not been agreed to before. */
  added: { permissions: string[]; network: string[] }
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
  }
  if (previous && added.permissions.length + added.network.length === 0) return undefined
  return structuredClone({ manifest, sha256, previous, added })
}
