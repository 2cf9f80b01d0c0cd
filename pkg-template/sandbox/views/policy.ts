import { failure } from '../../host/errors.js'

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
      `"${entry}" in "network" is not a domain. Write example.com, *.example.com or http://localhost:8080, with no path.`,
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

/** A view's `sandbox` attribute. No policy governs a new window or a download, so only `*` allows them. */
export function sandboxFor(network: string[]): string {
  return `allow-scripts allow-forms${network.includes('*') ? ' allow-popups allow-downloads' : ''}`
}
