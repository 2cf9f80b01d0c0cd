// The main entry, with the Remix engine's defaults where they differ from ours.
import { Engine as StrictEngine, type EngineOptions } from '../index.js'

export * from '../index.js'

/** The options under which an engine behaves as the Remix engine does. */
export const remixDefaults: Readonly<EngineOptions> = Object.freeze({
  profileRules: false,
  requirePeer: false,
  abortCallsOnStop: false,
  shortHooks: false,
  isActiveWaits: true,
  activationTimeout: 30 * 60_000,
})

/** An engine whose options default to {@link remixDefaults}. */
export class Engine extends StrictEngine {
  constructor(options?: EngineOptions) {
    super({ ...remixDefaults, ...options })
  }
}
