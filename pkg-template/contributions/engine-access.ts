// What this folder's plugins ask of their engine.
import { failure } from '../common/errors.js'
import { recordOf, type Call, type Plugin, type Runtime } from '../host/internal.js'
import { core } from '../wasm/load.js'

/** Whether a plugin's grants let it call a method. */
export function mayCall(runtime: Runtime, caller: string, plugin: string, method: string): boolean {
  const { driver, names } = runtime
  const record = runtime.find(caller)
  if (!record) return false
  return driver.direct().allows(core().Right.Call, record.id, names.id(plugin), names.id(method))
}

/** Starts a plugin for the host, through the manager's hooks, unless it is active. */
export async function ensureActive(runtime: Runtime, name: string): Promise<void> {
  if (runtime.find(name)?.state === 'active') return
  if (!runtime.manager) throw failure('NOT_REGISTERED', `Register a PluginManager, to start "${name}".`)
  await runtime.manager.runForHost('activatePlugin', name)
}

/**
 * The call that the engine is handing to `callPluginMethod`. These plugins serve other plugins from there, so
 * that their public methods always act for the host, whatever calls are running.
 */
export function incomingCall(service: Plugin, method: string): Call {
  const call = service[recordOf]?.callers.onStack
  if (call) return call as Call
  throw failure('CALLER_IN_DOUBT', `"${service.name}.${method}" cannot tell which plugin has called it.`)
}
