import { failure } from '../../common/errors.js'
import { readAllow, type FrameAbility } from '../../dom/allow.js'
import { LIMIT_OPTIONS, type PluginOptions, type Profile } from '../../host/internal.js'
import { checkOptionNames } from '../../services/options.js'
import { readNetwork } from '../views/policy.js'
import type { PlaceView } from '../views/view.js'
import { packaged } from './internals.js'
import { readLimits, type ScriptLimits } from './limits.js'
import type { LogLine } from './log.js'
import type { NamespaceContext, Namespaces } from './namespaces.js'
import type { ReearthState } from './protocol.js'
import type { Storage } from './storage.js'

/** A script's profile. Without `permissions` it can reach no other plugin. */
export interface ScriptProfile extends Profile {
  /** The domains that it and its views may reach. None by default. */
  network?: string[]
}

/** How a host runs scripts. It may also set the deadlines and limits that any plugin has. */
export interface SandboxOptions extends PluginOptions {
  /** Replaces some of the default limits. */
  limits?: Partial<ScriptLimits>
  /** `'worker'`, the default, can always be terminated. On `'host'`, a slow built-in blocks the host. */
  thread?: 'worker' | 'host'
  /** Synchronous globals for the script, outside its permissions. Needs `thread: 'host'`. */
  namespaces?: Namespaces | ((profile: ScriptProfile, context: NamespaceContext) => Namespaces)
  /** Puts a view in the page. Without it the script can show none. */
  placeView?: PlaceView
  /** What its views may do besides: `downloads`, `popups`, `dialogs` and Permissions-Policy names. Default: none. */
  allow?: readonly FrameAbility[] | ((profile: ScriptProfile) => readonly FrameAbility[])
  /** Takes the script's `console` lines. By default they go to the host's. */
  onLog?: (line: LogLine) => void
}

/** A script and how to run it. */
export interface ScriptOptions extends SandboxOptions {
  /** The source, or `[file name, source]` pairs that run in order in one global scope. Any may be a module. */
  code: string | [name: string, source: string][]
  /** The files behind `mortise.assets` and `import`, by path. */
  assets?: ReadonlyMap<string, Uint8Array>
  /** @internal Its storage, and what gives it the `reearth` global. */
  [packaged]?: { storage: Storage; reearth?: () => ReearthState }
}

/** A script, checked and ready to run. */
export interface Script {
  /** A copy, since a plugin may ask the manager to change its registered profile. */
  profile: ScriptProfile & { network: string[] }
  options: ScriptOptions
  limits: ScriptLimits
  allow: FrameAbility[]
}

const isFile = (file: unknown) =>
  Array.isArray(file) && typeof file[0] === 'string' && typeof file[1] === 'string'

const OPTIONS = ['limits', 'thread', 'namespaces', 'placeView', 'allow', 'onLog']

/** Those of a script's options that are the engine's. */
export function engineOptions(options: SandboxOptions): PluginOptions {
  return Object.fromEntries(
    LIMIT_OPTIONS.filter((name) => name in options).map((name) => [name, options[name]]),
  )
}

/**
 * Checks how a host wants scripts run, and gives their limits. `user` starts the message of a refusal, and
 * `others` are its further options.
 */
export function readSandbox(user: string, options: SandboxOptions, others: string[]): ScriptLimits {
  checkOptionNames(user, options, [...others, ...OPTIONS, ...LIMIT_OPTIONS])
  const { thread = 'worker', namespaces, limits, allow } = options
  if (thread !== 'worker' && thread !== 'host')
    throw failure('INVALID_ARGUMENT', `${user} needs a thread of "worker" or "host", not "${thread}".`)
  if (namespaces && thread !== 'host')
    throw failure('INVALID_ARGUMENT', `${user} can have namespaces only with thread: 'host'.`)
  if (typeof allow !== 'function') readAllow(user, allow)
  return readLimits(limits)
}

/** Checks what a host has given for a script. */
export function readScript(profile: ScriptProfile, options: ScriptOptions): Script {
  const user = `The script "${profile?.name}"`
  const code = options?.code
  if (typeof code !== 'string' && !(Array.isArray(code) && code.every(isFile))) {
    throw failure(
      'INVALID_ARGUMENT',
      `${user} needs "code": its source, or a list of [file name, source] pairs.`,
    )
  }
  if ('limits' in profile) {
    throw failure(
      'INVALID_ARGUMENT',
      `${user} has "limits" in its profile. It is an option, in the second argument.`,
    )
  }
  const checked = { ...profile, network: readNetwork(profile.network) }
  return {
    profile: checked,
    // The files are copied, as a framework's proxy cannot be posted to a worker.
    options: {
      ...options,
      code: typeof code === 'string' ? code : code.map(([name, source]) => [name, source]),
    },
    limits: readSandbox(user, options, ['code', 'assets']),
    allow: readAllow(user, typeof options.allow === 'function' ? options.allow(checked) : options.allow),
  }
}
