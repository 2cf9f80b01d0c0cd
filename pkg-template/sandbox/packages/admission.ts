// Whether a host takes a package at all, whatever its user would say.
import { describe, failure } from '../../common/errors.js'
import { refusal } from './refusal.js'
import type { HostIdentity, PackageSummary } from './types.js'

/** What a host says about itself, and about the packages that it takes. */
export interface AdmissionOptions {
  /** The application's name and semantic version, for a manifest's `engines`. */
  host?: HostIdentity
  /**
   * Gives a reason to refuse a package, or nothing to let it in. It is asked before the user is, and again
   * whenever the package's plugins are about to be registered, as by `restore`.
   */
  refuse?: (summary: PackageSummary) => string | undefined | Promise<string | undefined>
}

/** Rejects if a package may not run in this host. */
export type Admit = (summary: PackageSummary) => Promise<void>

/** A copy of what is known of a package, without its files. */
export function summaryOf({ manifest, sha256, key }: PackageSummary): PackageSummary {
  return { manifest: structuredClone(manifest), sha256, ...(key && { key }) }
}

/** Checks the options, and gives the check that they describe. */
export function createAdmit({ host, refuse }: AdmissionOptions): Admit {
  if (host !== undefined && (typeof host?.name !== 'string' || typeof host.version !== 'string')) {
    throw failure('INVALID_ARGUMENT', "The option host must be like { name: 'my-ide', version: '1.2.0' }.")
  }
  if (refuse !== undefined && typeof refuse !== 'function') {
    throw failure('INVALID_ARGUMENT', 'The option refuse must be a function.')
  }
  return async (summary) => {
    const { manifest } = summary
    if (manifest.engines) (await import('./engines.js')).checkEngines(manifest, host)
    let reason: unknown
    try {
      reason = await refuse?.(summaryOf(summary))
    } catch (cause) {
      throw failure('HOOK_FAILED', `The host failed to check "${manifest.name}": ${describe(cause)}`, cause)
    }
    if (reason) throw refusal(`The host refuses "${manifest.name}": ${reason}`, { code: 'DENIED' })
  }
}
