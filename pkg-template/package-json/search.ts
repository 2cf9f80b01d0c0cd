import { existsSync, statSync } from 'node:fs'
import { dirname, join, parse, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isObject } from '../common/values.js'
import { readPackage, type PackageObj } from './read.js'

/** Where to look for a package.json, and which one to take. */
export interface PackageQueryOptions {
  /** The file or directory to search upwards from. A file need not exist, but its directory must. */
  filepath: string | URL
  /** The last directory to look in. The default is the root. */
  basepath?: string | URL
  /** Sees each package.json on the way up. Without it the nearest one is taken. */
  callback?: TraversalCallback
}

/** Returns a truthy value to take this package.json, and a falsy one to go on. */
export type TraversalCallback = (data: TraversalDataObj) => unknown

/** A package.json met on the way up. Paths use `/` on every system. */
export interface TraversalDataObj {
  /** The directory of `basepath`. */
  baseDir: string
  /** How many files the callback has declined. */
  cntr: number
  /** The directory that holds the file. */
  currentDir: string
  /** The file's contents. */
  packageObj: PackageObj
  /** The file's path. */
  filepath: string
  /** `currentDir`, relative to the working directory. */
  relativeDir: string
  /** The root of the file system. */
  rootPath: string
}

/** The outcome of a search: either `packageObj` or `error`. */
export interface PackageObjData {
  /** The contents of the file that was found. */
  packageObj?: PackageObj
  /** The file that was found, or the one that could not be read. */
  filepath?: string
  /** `filepath` with `/` as its separator. */
  filepathUnix?: string
  /** Why there is no `packageObj`. */
  error?: Error
}

/** Searches upwards for a package.json. It never throws: a failure comes back as `error`. */
export function getPackageWithPath(options: PackageQueryOptions): PackageObjData {
  if (!isObject(options)) {
    return { error: new TypeError(`'options' is not an object`) }
  }
  let filepath: string | undefined
  const location = () => ({ filepath, filepathUnix: filepath && unix(filepath) })
  try {
    const { start, base, callback } = readQuery(options)
    let cntr = 0
    for (const directory of upwards(start, base)) {
      const candidate = join(directory, 'package.json')
      if (!existsSync(candidate)) continue
      filepath = candidate
      const packageObj = readPackage(filepath)
      const taken =
        !callback ||
        callback({
          baseDir: unix(base),
          cntr: cntr++,
          currentDir: unix(directory),
          packageObj,
          filepath: unix(filepath),
          relativeDir: unix(relative(process.cwd(), directory)),
          rootPath: unix(parse(directory).root),
        })
      if (taken) return { packageObj, ...location() }
    }
    return { error: new Error(`No 'package.json' located`) }
  } catch (error) {
    return { ...location(), error: error as Error }
  }
}

function readQuery({ filepath, basepath, callback }: PackageQueryOptions) {
  if (!isPlace(filepath)) throw new TypeError(`'filepath' is not a string or file URL`)
  if (basepath !== undefined && !isPlace(basepath)) {
    throw new TypeError(`'basepath' is not a string or file URL`)
  }
  if (callback !== undefined && typeof callback !== 'function') {
    throw new TypeError(`'callback' is not a function`)
  }
  const start = directoryOf(filepath)
  return { start, base: basepath === undefined ? parse(start).root : directoryOf(basepath), callback }
}

function isPlace(value: unknown): boolean {
  return typeof value === 'string' || value instanceof URL
}

function directoryOf(place: string | URL): string {
  const path = resolve(place instanceof URL || place.startsWith('file:/') ? fileURLToPath(place) : place)
  if (isDirectory(path)) return path
  if (isDirectory(dirname(path))) return dirname(path)
  throw new Error(`Could not resolve 'filepath' or 'basepath'`)
}

function isDirectory(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory()
}

function* upwards(start: string, base: string): Generator<string> {
  for (let directory = start; ; directory = dirname(directory)) {
    yield directory
    if (directory === base || directory === dirname(directory)) return
  }
}

function unix(path: string): string {
  return path.replaceAll(sep, '/')
}
