import type { Engine, PluginManager, Profile } from 'mortise-engine'
import { Shelf } from '../shelf.js'
import { Signal } from '../signal.js'
import { messageOf } from '../text.js'

/** A plugin that the user can turn on and off. */
export interface Listing {
  name: string
  label: string
  kind: 'frame' | 'worker' | 'socket' | 'script' | 'language-server'
  /** Its URL, or its package and version. */
  source: string
  description?: string
  /** All that it may reach. Without a list it may call whatever is exposed. */
  permissions?: string[]
  /** The domains that a script's views may reach. */
  network?: string[]
  /** What it adds to the workbench while it is wanted. */
  contributes?: Profile['contributes']
  /** Whether it starts only when it is used. */
  isLazy?: boolean
  /** Whether it counts as running though nothing has been heard from it. */
  isSilent?(): boolean
  /** Removes it for good. The examples cannot be removed. */
  uninstall?(): Promise<void>
}

/** How a plugin stands, in the words that the user sees. */
export type State = 'on' | 'silent' | 'off' | 'waiting' | 'starting' | 'failed'

/** Whether a plugin waits to be used. The rule is that of packages. */
export function isLazy({
  contributes,
  activationEvents,
}: Pick<Profile, 'contributes' | 'activationEvents'>): boolean {
  return activationEvents ? !activationEvents.includes('onStartupFinished') : contributes !== undefined
}

/** The plugins that the user manages: which are wanted, and why one is not running. */
export class Catalog {
  readonly changed = new Signal()
  /** Fires for the faults that the engine's diagnostics do not cover. */
  readonly failed = new Signal<[name: string, reason: string]>()
  readonly listings = new Map<string, Listing>()
  readonly #manager: PluginManager
  readonly #forget: (name: string) => Promise<unknown>
  readonly #turnedOff = new Shelf('turned-off')
  /** The latest attempt to start each plugin. The outcome of an earlier one is no longer news. */
  readonly #starts = new Map<string, Promise<unknown>>()
  readonly #failures = new Map<string, string>()

  /** @param forget Deletes what the host's services keep for a plugin. */
  constructor(engine: Engine, manager: PluginManager, forget: (name: string) => Promise<unknown>) {
    this.#forget = forget
    this.#manager = manager
    manager.subscribe('manager', 'pluginActivated', ({ name }: Profile) => {
      this.#failures.delete(name)
      this.#want(name)
      this.changed.fire()
    })
    manager.subscribe('manager', 'pluginDeactivated', () => this.changed.fire())
    // A plugin that dies by itself rejects no promise of ours. Its last diagnostic has the cause.
    engine.onDiagnostic(({ plugin, code, message }) => {
      // One malformed contribution is no failure of a plugin that has yet to start.
      const isSlip = code === 'INVALID_ARGUMENT' && this.stateOf(plugin) === 'waiting'
      if (this.listings.has(plugin) && this.isWanted(plugin) && !isSlip) this.#failures.set(plugin, message)
      this.changed.fire()
    })
  }

  /** Whether a plugin should run. All do, until the user turns them off. */
  isWanted(name: string): boolean {
    return this.#turnedOff.get(name) === undefined
  }

  stateOf(name: string): State {
    if (this.#starts.has(name)) return 'starting'
    const isActive = this.#manager.getActiveProfiles().some((profile) => profile.name === name)
    if (isActive) return this.listings.get(name)?.isSilent?.() ? 'silent' : 'on'
    if (this.#failures.has(name)) return 'failed'
    return this.listings.get(name)?.isLazy && this.isWanted(name) ? 'waiting' : 'off'
  }

  failureOf(name: string): string | undefined {
    return this.stateOf(name) === 'failed' ? this.#failures.get(name) : undefined
  }

  /** Lists a plugin that is registered, and starts it if it is wanted and does not wait to be used. */
  list(listing: Listing): void {
    this.listings.set(listing.name, listing)
    if (!this.isWanted(listing.name)) this.#contribute(listing.name)
    else if (!listing.isLazy) void this.turnOn(listing.name)
    this.changed.fire()
  }

  unlist(name: string): void {
    this.listings.delete(name)
    this.#starts.delete(name)
    this.#failures.delete(name)
    this.#turnedOff.delete(name)
    this.changed.fire()
  }

  /** Unlists a plugin that has been removed for good, and leaves nothing for a later one of its name. */
  async discard(name: string): Promise<void> {
    await this.#forget(name).finally(() => this.unlist(name))
  }

  /** Never rejects: a failure becomes the plugin's state. */
  async turnOn(name: string): Promise<void> {
    this.#want(name)
    await this.#start(name, this.#manager.activatePlugin(name))
  }

  async reload(name: string): Promise<void> {
    this.#want(name)
    const stopped = this.#stop(name)
    await this.#start(
      name,
      stopped.then(() => this.isWanted(name) && this.#manager.activatePlugin(name)),
    )
  }

  async turnOff(name: string): Promise<void> {
    this.#turnedOff.prefer(name, '')
    this.#contribute(name)
    await this.#stop(name)
    this.#failures.delete(name)
    this.changed.fire()
  }

  #want(name: string): void {
    if (this.isWanted(name)) return
    this.#turnedOff.delete(name)
    this.#contribute(name)
  }

  /** A plugin that is turned off has no commands, keys or languages, which would turn it on again. */
  #contribute(name: string): void {
    const declared = this.listings.get(name)?.contributes
    if (!declared) return
    this.#manager
      .updateProfile({ name, contributes: this.isWanted(name) ? declared : undefined })
      .catch((error) => this.failed.fire(name, messageOf(error)))
  }

  async #start(name: string, attempt: Promise<unknown>): Promise<void> {
    this.#starts.set(name, attempt)
    this.#failures.delete(name)
    this.changed.fire()
    const reason = await attempt.then(() => undefined, messageOf)
    if (this.#starts.get(name) !== attempt) return
    this.#starts.delete(name)
    if (reason !== undefined) this.#failures.set(name, reason)
    this.changed.fire()
  }

  async #stop(name: string): Promise<void> {
    this.#starts.delete(name)
    await this.#manager.deactivatePlugin(name).catch((error) => this.failed.fire(name, messageOf(error)))
  }
}
