import { failure } from '../../common/errors.js'
import { printable } from '../../common/printable.js'
import { sandboxTokens, type FrameAbility } from '../../dom/allow.js'

/** An optional scheme, a host that may start with `*.`, and an optional port. */
const DOMAIN = /^((https?|wss?):\/\/)?(\*\.(?=.*\.))?[a-z\d-]+(\.[a-z\d-]+)*(:\d{1,5})?$/

/** Checks a list of network domains, so that none can add to a policy what the user did not read. */
export function readNetwork(network: unknown = []): string[] {
  if (!Array.isArray(network)) throw failure('INVALID_ARGUMENT', '"network" must be a list of domains.')
  return network.map((entry) => {
    const domain = String(entry).toLowerCase().replace(/\/$/, '')
    if (domain === '*' || DOMAIN.test(domain)) return domain
    throw failure(
      'INVALID_ARGUMENT',
      `"${printable(String(entry))}" in "network" is not a domain. Write example.com, *.example.com or http://localhost:8080, with no path.`,
    )
  })
}

/** The content security policy of a view that may reach `network`. */
export function policyFor(network: string[]): string {
  const remote = network
    .flatMap((domain) =>
      domain === '*' || domain.includes('://') ? domain : [`https://${domain}`, `wss://${domain}`],
    )
    .join(' ')
  return [
    `default-src 'unsafe-inline' 'unsafe-eval' data: blob: ${remote}`,
    `frame-src ${remote || "'none'"}`,
    `form-action ${remote || "'none'"}`,
    "object-src 'none'",
  ].join('; ')
}

/** What a view may reach, and what the host lets it do. */
export interface ViewRights {
  network: string[]
  allow: FrameAbility[]
}

/** A view's `sandbox` attribute. No policy governs a new window or a download, so they need `allow` or `*`. */
export function sandboxFor({ network, allow }: ViewRights): string {
  const unbounded = network.includes('*') ? ['allow-popups', 'allow-downloads'] : []
  return [...new Set(['allow-scripts', 'allow-forms', ...unbounded, ...sandboxTokens(allow)])].join(' ')
}
