// The one door to the host for the package's other folders. Users have `index.ts`.
export { PluginConnector, sendOnLane } from './api/connector.js'
export { WebWorkerPlugin, type WebWorkerOptions } from './api/connectors/worker.js'
export type { Engine } from './api/engine.js'
export { Plugin } from './api/plugin.js'
/** @internal */
export { registered } from './api/plugin.js'
export { emitLive, isGranted, onStopped, profileOf, promptSignal, report } from './api/privileges.js'
export { guarded, isThenable } from './driver/diagnostics.js'
export type { Connection } from './peer/connection.js'
export { FAREWELL_MS } from './peer/requests.js'
export { parseGrant } from './records/grants.js'
export {
  keepsRules,
  kindOf,
  lost,
  observe,
  open,
  recordOf,
  release,
  runtimeOf,
  stockOf,
} from './records/keys.js'
export { readLimits } from './records/limits.js'
export { Call } from './runtime/call.js'
export { stop } from './runtime/lifecycle-request.js'
export { callFor, send } from './runtime/ports.js'
export type { PluginRecord, Runtime } from './runtime/runtime.js'
export { connectionFailure, notGranted } from './runtime/wording.js'
export type { Untyped } from './types/api.js'
export type { PluginConnectorOptions } from './types/connector.js'
export type { Message } from './types/message.js'
export { LIMIT_OPTIONS, type PluginOptions } from './types/options.js'
export type { ExternalProfile, Profile } from './types/profile.js'
export type {
  Diagnostic,
  EngineSnapshot,
  Observation,
  PendingSnapshot,
  PluginSnapshot,
} from './types/reports.js'
