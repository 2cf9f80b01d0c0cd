// What an engine tells its host.
import type { ErrorCode } from '../../common/errors.js'

/** Where a plugin is in its lifecycle. */
export type PluginState = 'inactive' | 'activating' | 'active' | 'deactivating'

/** Something went wrong, or looks as if it will. */
export interface Diagnostic {
  code: ErrorCode
  /** The plugin that it is about. */
  plugin: string
  message: string
  /** What was thrown, if anything was. */
  cause?: unknown
  /** For a suspected cycle: the plugins that wait for each other, in order. */
  chain?: string[]
}

/** One plugin in a snapshot. */
export interface PluginSnapshot {
  name: string
  /** Where it runs: `page`, `iframe`, `worker`, `socket`, or the word of another kind of connector. */
  kind: string
  state: PluginState
  /** Its grants, if it is held to a list. */
  permissions?: string[]
  /** For a connector: `closed`, `connecting`, `connected`, `unresponsive`, `reconnecting` or `lost`. */
  connection?: string
  /** How many calls it is running. */
  running: number
  /** How many calls wait for it. */
  queued: number
  /** How many calls have failed while their methods run on in it. */
  abandoned: number
  subscriptions: number
}

/** One thing in a snapshot that has not settled. */
export interface PendingSnapshot {
  /** Unique among the entries of one snapshot. A call keeps its id for as long as it is pending. */
  id: number
  kind: 'call' | 'activation' | 'deactivation' | 'prompt'
  /** Who asked. Absent for the host. */
  from?: string
  to: string
  method?: string
  state: 'queued' | 'running'
  /** Milliseconds since it was asked for. */
  age: number
  /** What it waits for, in words. */
  waitsFor: string
}

/** The state of an engine at one moment. */
export interface EngineSnapshot {
  plugins: PluginSnapshot[]
  pending: PendingSnapshot[]
}

/** One step of an engine's work, for the inspector. */
export type Observation =
  | { type: 'call'; id: number; from: string; to: string; method: string; args: unknown[] }
  | { type: 'run'; id: number }
  | { type: 'settle'; id: number; ok: boolean; value: unknown }
  | { type: 'emit'; from: string; event: string; args: unknown[]; listeners: string[] }
  | { type: 'state'; plugin: string; state: PluginState }
