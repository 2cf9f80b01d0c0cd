/** Finds and summarises package.json files, with the API of `@typhonjs-utils/package-json`. Node only. */
import { formatPackage, packageType, type PackageObjFormatted } from './format.js'
import { getPackageWithPath, type PackageQueryOptions } from './search.js'
import type { PackageObj } from './read.js'

export { formatPackage, getPackageWithPath }
export type { PackageObj, PackageObjFormatted, PackageQueryOptions }
export type { PackageObjData, TraversalCallback, TraversalDataObj } from './search.js'

/** The package.json that the query finds, or `undefined`. `getPackageWithPath` tells why there is none. */
export function getPackage(options: PackageQueryOptions): PackageObj | undefined {
  return getPackageWithPath(options).packageObj
}

/** The summary of the package.json that the query finds, or `undefined`. */
export function getPackageAndFormat(options: PackageQueryOptions): PackageObjFormatted | undefined {
  return formatPackage(getPackage(options))
}

/** `'module'` if the package.json that the query finds says so, and otherwise `'commonjs'`. */
export function getPackageType(options: PackageQueryOptions): 'module' | 'commonjs' {
  return packageType(getPackage(options))
}
