import { core } from '../../wasm/load.js'
import { failure } from '../errors.js'
import type { PluginManager } from '../manager.js'
import type { Profile } from '../types/profile.js'
import type { Call } from './call.js'
import { HOST } from './names.js'
import { callFor } from './ports.js'
import type { Seat } from './seat.js'
import type { Hooks } from './ticket.js'
import { notGranted } from './wording.js'

/** Asks the host's hooks whether a plugin may start or stop, in the Remix engine's order. */
export class ManagerHooks {
  readonly #seat: Seat
  readonly #manager: PluginManager
  readonly #hasOwnToggle: () => boolean
  /** Toggles under way through an overridden `toggleActive`. A second one would undo the first. */
  readonly #toggles = new Map<Seat, Promise<unknown>>()

  constructor(seat: Seat, hasOwnToggle: () => boolean) {
    this.#seat = seat
    this.#manager = seat.plugin as PluginManager
    this.#hasOwnToggle = hasOwnToggle
  }

  /** The hooks for a start that a call, a dependant or an event has asked for. */
  forImplicitStart(asker: Seat | undefined, method: string): Hooks {
    return async (subject) => {
      const [to, from] = await this.#profiles(subject, asker)
      const managerAllows = await this.#manager.canActivatePlugin(from, to, method || undefined)
      const pluginAllows =
        !method || subject === this.#seat || (await subject.plugin.canActivate(to, method, from))
      if (managerAllows && pluginAllows) return this.toggleThroughOverride(subject, true)
      if (!method) throw noRight(asker, 'activate', subject)
      const { name } = subject
      throw failure(
        'DENIED',
        `${from.name} cannot call ${method} of ${name}, because ${name} is not activated yet`,
      )
    }
  }

  #profiles(subject: Seat, asker = this.#seat): Promise<Profile[]> {
    return Promise.all(
      [subject, asker].map(async (seat) => (await this.#manager.getProfile(seat.name)) ?? seat.profile),
    )
  }

  /** Rejects unless a call that may be the one asking has the grant, and the hooks' leave, for a change. */
  async mayChange(verb: 'activate' | 'deactivate', call: Call, subject: Seat): Promise<void> {
    const { caller, runtime } = call
    if (!caller || caller === this.#seat) return
    if (verb === 'deactivate') return this.mayDeactivate(call, caller, subject, () => {})
    if (!runtime.driver.direct().allows(core().Right.Activate, caller.id, subject.id, HOST)) {
      throw notGranted(caller.name, `activate "${subject.name}"`, `activate:${subject.name}`)
    }
    return this.mayActivate(call, caller, subject)
  }

  /** Rejects unless the manager allows an `activatePlugin`. */
  async mayActivate(call: Call | null, asker: Seat | undefined, subject: Seat): Promise<void> {
    if (subject === this.#seat && !asker) return
    const [to, from] = await this.#profiles(subject, asker)
    const allowed = await this.#seat.callers.as(call, () => this.#manager.canActivatePlugin(from, to))
    if (!allowed) throw noRight(asker, 'activate', subject)
  }

  /** Rejects unless the manager and then the plugin allow a `deactivatePlugin`. `onAsked` runs in between. */
  async mayDeactivate(call: Call | null, asker: Seat, subject: Seat, onAsked: () => void): Promise<void> {
    const [to, from] = await this.#profiles(subject, asker)
    let allowed: unknown = await this.#seat.callers.as(call, () =>
      this.#manager.canDeactivatePlugin(from, to),
    )
    onAsked()
    if (allowed && subject !== asker && subject.state !== 'inactive') {
      const args = subject === this.#seat ? [from, to] : [from]
      allowed = await callFor(this.#seat, subject.name, 'canDeactivate', ...args)
    }
    if (!allowed) throw noRight(asker, 'deactivate', subject)
  }

  /** Hosts override `toggleActive` to see, or stop, every change. */
  async toggleThroughOverride(subject: Seat, toActive: boolean): Promise<void> {
    if (!this.#hasOwnToggle() || subject.state !== (toActive ? 'inactive' : 'active')) return
    let toggle = this.#toggles.get(subject)
    if (!toggle) {
      toggle = (async () => this.#seat.callers.as(null, () => this.#manager.toggleActive(subject.name)))()
      toggle = toggle.finally(() => this.#toggles.delete(subject))
      this.#toggles.set(subject, toggle)
    }
    await toggle
    if (subject.state === (toActive ? 'inactive' : 'active')) {
      throw failure('DENIED', `The manager's toggleActive left "${subject.name}" ${subject.state}.`)
    }
  }
}

function noRight(asker: Seat | undefined, verb: string, subject: Seat): Error {
  return failure(
    'DENIED',
    `Plugin ${asker?.name ?? 'manager'} has no right to ${verb} plugin ${subject.name}`,
  )
}
