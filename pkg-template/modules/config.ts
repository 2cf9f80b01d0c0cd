import type { Untyped } from '../common/untyped.js'
import { isObject } from '../common/values.js'
import type { Profile } from '../host/internal.js'
import { expect } from './values.js'

/**
 * A module's profile as a plugin. Without `methods` it exposes all but its hooks and those that start with `_`.
 * Without `events` it emits all that it triggers.
 */
export type ModuleProfile = Omit<Profile, 'name'>

/** A module to add. */
export interface PluginConfig {
  /** Its name, and also its target if it has no other. */
  name: string
  /** A path, URL or package name to import. In Node, paths and packages start from the working directory. */
  target?: string | URL
  /** An object or class to use in place of a target. */
  instance?: object
  /** JSON data that its hooks receive as `pluginOptions`. */
  options?: object
  /** Its profile as a plugin, if the manager has an engine. */
  profile?: ModuleProfile
}

/** What the manager knows of a module. */
export interface PluginData {
  /** The manager's event prefix, and the module's name after that prefix. */
  manager: { eventPrepend: string; scopedName: string }
  /** The `moduleData` that was given to `add`. */
  module: Untyped
  /** Where the module came from. `type` is `instance`, or such as `import-path` or `require-module`. */
  plugin: { name: string; target: string; targetEscaped: string; type: string; options: Untyped }
}

/** Whether `add` would accept `config`. */
export function isValidConfig(config: PluginConfig): boolean {
  return isObject(config) && faultOf(config) === undefined
}

/** A target without its origin or leading `./` and `../`, and with its backslashes doubled. */
export function escapeTarget(target: string | URL): string {
  expect(isTarget(target), 'target', 'a string or URL')
  const path = isUrl(target) ? new URL(target).pathname : String(target).replace(/^(\.\.?[/\\])+/, '')
  return path.replaceAll('\\', '\\\\')
}

/** Whether `target` is the URL of a file or a web resource. */
export function isUrl(target: string | URL): boolean {
  return target instanceof URL || /^(file|https?):/.test(target)
}

/** Throws a `TypeError` that names what is wrong with the arguments of `add`. */
export function checkConfig(config: PluginConfig, moduleData: unknown): void {
  expect(isObject(config), 'pluginConfig', 'an object')
  const fault =
    faultOf(config) ?? (isOptionalObject(moduleData) ? undefined : `'moduleData' is not an object`)
  if (fault) throw new TypeError(`${fault} for entry:\n${printConfig(config)}`)
}

/** `config` as text, for an error's message. */
export function printConfig(config: PluginConfig, indent = 3): string {
  try {
    return JSON.stringify(config, null, indent)
  } catch {
    // An instance with a cycle must not hide the error that is being reported.
    return JSON.stringify({ name: config.name, target: config.target }, null, indent)
  }
}

/** Whether `value` is absent, `null` or an object. */
export function isOptionalObject(value: unknown): boolean {
  return value === undefined || typeof value === 'object'
}

function faultOf({ name, target, options, profile }: PluginConfig): string | undefined {
  if (typeof name !== 'string') return `'pluginConfig.name' is not a string`
  if (target !== undefined && !isTarget(target)) return `'pluginConfig.target' is not a string or URL`
  if (!isOptionalObject(options)) return `'pluginConfig.options' is not an object`
  if (!isOptionalObject(profile)) return `'pluginConfig.profile' is not an object`
  return undefined
}

function isTarget(value: unknown): boolean {
  return typeof value === 'string' || value instanceof URL
}
