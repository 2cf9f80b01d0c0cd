import { failure } from '../../common/errors.js'

const DEFAULT_PORTS = new Map([
  ['http:', '80'],
  ['https:', '443'],
])

/** Whether an entry of `network`, which has been checked, takes in an address. */
function covers(domain: string, url: URL): boolean {
  if (domain === '*') return true
  const [scheme, place] = domain.includes('://') ? domain.split('//') : ['https:', domain]
  const [host, port = DEFAULT_PORTS.get(scheme)] = place.split(':')
  const isSameHost = host.startsWith('*.') ? url.hostname.endsWith(host.slice(1)) : url.hostname === host
  return isSameHost && scheme === url.protocol && port === (url.port || DEFAULT_PORTS.get(url.protocol))
}

/** Throws `DENIED` unless the address is on one of the domains. */
export function checkAddress(url: URL, network: string[]): void {
  if (!DEFAULT_PORTS.has(url.protocol))
    throw failure('DENIED', 'only http: and https: addresses can be fetched')
  if (url.username || url.password) throw failure('DENIED', 'an address may not hold a name or a password')
  if (!network.some((domain) => covers(domain, url))) {
    throw failure('DENIED', `${url.origin} is not named in the plugin's "network"`)
  }
}
