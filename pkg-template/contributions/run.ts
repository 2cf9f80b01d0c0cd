// Running a command is an ordinary call of its method.
import { failure } from '../common/errors.js'
import { Call, notGranted, send, type PluginRecord } from '../host/internal.js'
import { ensureActive, mayCall } from './engine-access.js'
import { MAX_ID_LENGTH } from './ids.js'
import { checkText } from './json.js'
import type { Registry } from './registry.js'
import type { BuiltInPoints } from './types.js'

/** The command with this id, if there is one. */
export function findCommand({ rules }: Registry, id: string): BuiltInPoints['commands'] | undefined {
  const json = id.length <= MAX_ID_LENGTH ? rules.command(id) : undefined
  return json === undefined ? undefined : JSON.parse(json)
}

function requireCommand(registry: Registry, id: unknown): BuiltInPoints['commands'] {
  const text = checkText('The id of a command', id)
  const command = findCommand(registry, text)
  if (command) return command
  throw failure('NOT_REGISTERED', `No plugin declares the command "${text.slice(0, MAX_ID_LENGTH)}".`)
}

/** Calls a command's method as `caller`, or as the host if there is none. `execution` is its call of `execute`. */
export async function runCommand(
  registry: Registry,
  id: unknown,
  args: unknown[],
  caller?: PluginRecord,
  execution?: Call,
): Promise<unknown> {
  const { runtime } = registry
  const { owner, method } = requireCommand(registry, id)
  // In the queue, a plugin's own command would wait behind the one that is waiting for it.
  const isNested = execution !== undefined && caller?.name === owner
  if (caller && (caller.state === 'inactive' || runtime.find(caller.name) !== caller)) {
    throw failure('NOT_ACTIVE', `Plugin "${caller.name}" has stopped, and cannot run a command.`)
  }
  // The host may have put a guard of its own there.
  if (caller?.isWrapped('call') && !isNested) return caller.plugin.call(owner, method, ...args)
  const call = new Call(runtime, caller, owner, method, args)
  call.extras.skipsQueue = isNested
  execution?.signal.addEventListener('abort', () => call.cancel())
  return send(call)
}

/** Runs a command that the user has picked. `caller` is the plugin that offered it, if it is another's. */
export async function runPicked(
  registry: Registry,
  id: string,
  caller: string | undefined,
  args: unknown[],
): Promise<unknown> {
  if (caller === undefined) return runCommand(registry, id, args)
  const { runtime } = registry
  const { owner, method } = requireCommand(registry, id)
  const refusal = () => notGranted(caller, `run the command "${id}"`, `${owner}.${method}`)
  // Checked first, so that a plugin is not started only to be refused.
  if (!mayCall(runtime, caller, owner, method)) throw refusal()
  await ensureActive(runtime, caller)
  const record = runtime.find(caller)
  if (!record) throw refusal()
  return runCommand(registry, id, args, record)
}
