import { isObject } from '../common/values.js'
import type { PackageObj } from './read.js'

/** The fields of a package.json that an error report needs. A missing field is an empty string. */
export interface PackageObjFormatted {
  /** The package's name. */
  name: string
  /** Its version. */
  version: string
  /** Its description. */
  description: string
  /** How Node reads its `.js` files. */
  type: 'module' | 'commonjs'
  /** Its home page. */
  homepage: string
  /** Its licence. */
  license: string
  /** Its repository, from either spelling of the field. */
  repository: string
  /** Where to report a fault, from either spelling of `bugs`. */
  bugsURL: string
  /** Whom to write to about a fault. */
  bugsEmail: string
  /** The name, version, description and addresses, one a line. */
  formattedMessage: string
}

/** Summarises a parsed package.json. Returns `undefined` for anything but an object. */
export function formatPackage(packageObj: unknown): PackageObjFormatted | undefined {
  if (!isObject(packageObj)) return undefined
  const source: PackageObj = packageObj
  const fields = {
    name: text(source.name),
    version: text(source.version),
    description: text(source.description),
    type: packageType(source),
    homepage: text(source.homepage),
    license: text(source.license),
    repository: text(source.repository?.url ?? source.repository),
    bugsURL: text(source.bugs?.url ?? source.bugs),
    bugsEmail: text(source.bugs?.email),
  }
  const heading = fields.name && `name: ${fields.name}${fields.version && ` (${fields.version})`}`
  const details = Object.entries({
    description: fields.description,
    homepage: fields.homepage,
    repository: fields.repository,
    'bugs / issues': fields.bugsURL,
    'bugs / email': fields.bugsEmail,
  }).flatMap(([label, value]) => (value ? `${label}: ${value}` : []))
  return { ...fields, formattedMessage: [heading, ...details].join('\n') }
}

/** How Node reads the `.js` files of a package. */
export function packageType(packageObj: PackageObj | undefined): 'module' | 'commonjs' {
  return packageObj?.type === 'module' ? 'module' : 'commonjs'
}

function text(value: unknown): string {
  return typeof value === 'string' ? value : ''
}
