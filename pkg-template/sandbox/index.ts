// `mortise-engine/sandbox`. QuickJS, the views and the zip and YAML readers are each loaded on first use.
export type { FrameAbility } from '../dom/allow.js'
export type { AdmissionOptions } from './packages/admission.js'
export type { ConsentAnswer, ConsentRequest } from './packages/consent.js'
export { PackageManager, type PackageManagerOptions } from './packages/manager.js'
export { inspectPackage, type ReadOptions } from './packages/read.js'
export { signPackage } from './packages/sign.js'
export type {
  Extension,
  HostIdentity,
  Manifest,
  PackageInfo,
  PackageSummary,
  Property,
  RequestedLimits,
  ZipSource,
} from './packages/types.js'
export type { ScriptApi, ScriptView } from './script-api.js'
export { ScriptPlugin } from './script-plugin.js'
export type { ScriptLimits } from './script/limits.js'
export type { LogLine } from './script/log.js'
export type { NamespaceContext, Namespaces } from './script/namespaces.js'
export type { SandboxOptions, ScriptOptions, ScriptProfile } from './script/options.js'
export type { LogLevel, ViewKind } from './script/protocol.js'
export type { PlaceView } from './views/view.js'
