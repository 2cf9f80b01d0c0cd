import type { Input } from '../driver/driver.js'
import type { PluginRequest, Profile } from '../types/profile.js'
import type { CallExtras } from './call-extras.js'

/** A plugin, as one end of a call. */
export interface Party {
  readonly name: string
  readonly id: number
  readonly isRemote: boolean
  readonly profile: Profile
  /** The streams that it reads. */
  readonly streams: Set<{ checkGrant(): void }>
}

/** One call, for all that follows it and does not make it. */
export interface CallRecord extends Input {
  /** Absent for the host. */
  readonly caller: Party | undefined
  /** Absent until the kernel has admitted it. */
  readonly target: Party | undefined
  readonly from: string
  readonly path: string
  readonly method: string
  /** The method's name within its plugin, which differs for that of a service. */
  readonly key: string
  readonly args: unknown[]
  /** Its place among all the engine's calls. */
  readonly number: number
  /** The kernel's id for it, while the kernel has it. */
  readonly id: number
  readonly stage: 'new' | 'queued' | 'running' | 'abandoned' | 'over'
  /** Its neighbours among the target's running calls. */
  earlier: CallRecord | undefined
  later: CallRecord | undefined
  /** Whether the engine makes it, on the caller's behalf. */
  readonly isTrusted: boolean
  /** Whether it has failed, or its caller has gone. Its method may be running all the same. */
  readonly isGivenUp: boolean
  /** Whether the method has returned or thrown. */
  readonly hasEnded: boolean
  /** Plain data, as connectors send it on. */
  readonly request: PluginRequest
  readonly signal: AbortSignal
  /** Made on first use. */
  readonly extras: CallExtras
  /** Gives the call up. */
  cancel(): void
  /** The method has ended, or never will. */
  endSoon(succeeded: boolean, outcome: unknown): void
  /** Notes that the method runs on though the call has failed. The kernel must be counting it so. */
  abandon(): void
}
