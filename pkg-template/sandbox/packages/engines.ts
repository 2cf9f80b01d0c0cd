// Which hosts a package runs in. Loaded on first use, with the semver library.
import satisfies from 'semver/functions/satisfies.js'
import validVersion from 'semver/functions/valid.js'
import validRange from 'semver/ranges/valid.js'
import type { Fields } from './fields.js'
import { refusal } from './refusal.js'
import type { HostIdentity, Manifest } from './types.js'

/** As in package.json. A test holds the two together. */
const MORTISE_VERSION = '0.1.0'
const MAX_ENGINES = 20
const NAME = /^[\w@][\w@/.-]{0,99}$/

/** Reads a manifest's `engines`, if it has any. */
export function readEngines(manifest: Fields): Pick<Manifest, 'engines'> {
  const fields = manifest.mapping('engines')
  const names = Object.keys(fields.values)
  if (names.length > MAX_ENGINES) manifest.refuse('engines', `has more than ${MAX_ENGINES} entries`)
  const entries = names.map((name) => {
    if (!NAME.test(name)) manifest.refuse('engines', 'has a name with more than a-z, A-Z, 0-9 and _ @ / . -')
    const range = fields.text(name)
    if (validRange(range) === null) fields.refuse(name, `must be a range such as ^1.2.0, but is ${range}`)
    return [name, range]
  })
  return entries.length > 0 ? { engines: Object.fromEntries(entries) } : {}
}

/** Throws unless a package is for this version of Mortise and, if it names any hosts, for this one. */
export function checkEngines({ name: title, engines = {} }: Manifest, host?: HostIdentity): void {
  function check(name: string, version: string): void {
    if (validVersion(version) === null)
      throw refusal(`The option host needs a version such as 1.2.0, not "${version}".`)
    if (satisfies(version, engines[name], { includePrerelease: true })) return
    throw refusal(`"${title}" needs ${name} ${engines[name]}, but this is ${name} ${version}.`, {
      code: 'DENIED',
    })
  }
  if (Object.hasOwn(engines, 'mortise')) check('mortise', MORTISE_VERSION)
  const hosts = Object.keys(engines).filter((name) => name !== 'mortise')
  if (hosts.length === 0) return
  if (host && hosts.includes(host.name)) return check(host.name, host.version)
  const actual = host ? `this is ${host.name}` : 'this host has not given its name (the option host)'
  throw refusal(`"${title}" is made for ${hosts.join(' or ')}, but ${actual}.`, { code: 'DENIED' })
}
