/** Finds the code of a module, in Node and in browsers. Nothing here imports a Node built-in statically. */
import { isObject } from '../common/values.js'
import type { Untyped } from '../common/untyped.js'
import { isUrl, printConfig, type PluginConfig } from './config.js'
import type { Deadline } from './deadline.js'

/** The code of a module, and where it came from. */
export interface Source {
  instance: object
  target: string
  type: string
  /** The file or specifier that was loaded, for the log. */
  location?: string
}

/** The source of a config that brings its own instance. */
export function givenSource({ name, instance }: PluginConfig): Source | undefined {
  return isInstance(instance) ? { instance, target: name, type: 'instance' } : undefined
}

/** Whether `value` can be a module: an object, or a class with static methods. */
export function isInstance(value: unknown): value is object {
  return isObject(value) || typeof value === 'function'
}

/** Imports the target of a config, or says why it cannot. */
export async function importSource(config: PluginConfig, deadline: Deadline): Promise<Source> {
  const target = config.target || config.name
  try {
    return await deadline.bound(importTarget(target), 'The import')
  } catch (cause) {
    const details = `PluginConfig:\n${printConfig(config)}\n\n${String(cause)}`
    throw new Error(`mortise-engine/modules - Could not load target: ${target}\n\n${details}`, { cause })
  }
}

/** Imports an ES module or, in Node, a CommonJS one. */
async function importTarget(given: string | URL): Promise<Source> {
  const target = String(given)
  const { specifier, kind, file } = isNode()
    ? locateInNode(target)
    : locate(target, globalThis.document?.baseURI ?? location.href)
  const namespace = await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier)
  const cached = file === undefined ? undefined : requireHere().cache[file]
  const isCommonJs = cached !== undefined && cached.exports === namespace.default
  return {
    instance: pluginIn(isCommonJs ? namespace.default : namespace),
    target,
    type: `${isCommonJs ? 'require' : 'import'}-${kind}`,
    location: kind === 'path' ? (file ?? specifier) : target,
  }
}

/** Loads a module synchronously, which only Node can do. */
export function requireSource(target: string): Source {
  if (!isNode()) throw new Error(`Cannot load '${target}' synchronously outside Node: add it as an instance.`)
  const type = /^[./\\]/.test(target) ? 'require-path' : 'require-module'
  return { instance: pluginIn(requireHere()(target)), target, type }
}

/** A module is its own plugin, unless it has a default export and no `onPluginLoad`. */
export function pluginIn(exports: Untyped): object {
  const instance = typeof exports?.onPluginLoad === 'function' ? exports : (exports?.default ?? exports)
  if (!isInstance(instance)) throw new TypeError('The module exports neither an object nor a class.')
  return instance
}

interface Place {
  /** What to give to `import()`, which would take a path as relative to this file. */
  specifier: string
  kind: 'url' | 'path' | 'module'
  file?: string
}

function locate(target: string, base: string): Place {
  if (isUrl(target)) return { specifier: target, kind: 'url' }
  if (/^[./]/.test(target)) return { specifier: new URL(target, base).href, kind: 'path' }
  return { specifier: target, kind: 'module' }
}

/** What `require` cannot find, such as a package with only an `import` export, is left to `import()`. */
function locateInNode(target: string): Place {
  const { fileURLToPath, pathToFileURL } = process.getBuiltinModule('node:url')
  const place = locate(target, workingDirectory())
  if (place.kind === 'url') {
    return { ...place, file: target.startsWith('file:') ? resolve(fileURLToPath(target)) : undefined }
  }
  const direct = resolve(target)
  const file = direct ?? resolve(`./${target}`)
  if (!file || process.getBuiltinModule('node:module').isBuiltin(target)) return place
  const kind = direct && !target.startsWith('.') ? 'module' : 'path'
  return { specifier: pathToFileURL(file).href, kind, file }
}

function resolve(request: string): string | undefined {
  try {
    return requireHere().resolve(request)
  } catch {
    return undefined
  }
}

function requireHere(): NodeJS.Require {
  return process.getBuiltinModule('node:module').createRequire(workingDirectory())
}

function workingDirectory(): string {
  return process.getBuiltinModule('node:url').pathToFileURL(`${process.cwd()}/`).href
}

function isNode(): boolean {
  return typeof globalThis.process?.getBuiltinModule === 'function'
}
