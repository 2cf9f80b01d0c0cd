import { failure } from '../../common/errors.js'
import { core } from '../../wasm/load.js'
import { HOST } from '../driver/names.js'
import type { CallRecord, Party } from '../records/call-record.js'
import { callFor } from '../runtime/ports.js'
import type { Hooks, PluginRecord } from '../runtime/runtime.js'
import { notGranted } from '../runtime/wording.js'
import type { Profile } from '../types/profile.js'
import type { ManagerObject } from './manager-object.js'

/** Asks the host's hooks whether a plugin may start or stop, in the Remix engine's order. */
export class ManagerHooks {
  readonly #record: PluginRecord
  readonly #manager: ManagerObject
  readonly #hasOwnToggle: () => boolean
  /** Toggles under way through an overridden `toggleActive`. A second one would undo the first. */
  readonly #toggles = new Map<PluginRecord, Promise<unknown>>()

  constructor(record: PluginRecord, hasOwnToggle: () => boolean) {
    this.#record = record
    this.#manager = record.plugin as ManagerObject
    this.#hasOwnToggle = hasOwnToggle
  }

  /** The hooks for a start that a call, a dependant or an event has asked for. */
  forImplicitStart(asker: Party | undefined, method: string): Hooks {
    return async (subject) => {
      const [to, from] = await this.#profiles(subject, asker)
      const managerAllows = await this.#manager.canActivatePlugin(from, to, method || undefined)
      const pluginAllows =
        !method || subject === this.#record || (await subject.plugin.canActivate(to, method, from))
      if (managerAllows && pluginAllows) return this.toggleThroughOverride(subject, true)
      if (!method) throw noRight(asker, 'activate', subject)
      const { name } = subject
      throw failure(
        'DENIED',
        `${from.name} cannot call ${method} of ${name}, because ${name} is not activated yet`,
      )
    }
  }

  #profiles(subject: PluginRecord, asker: Party = this.#record): Promise<Profile[]> {
    return Promise.all(
      [subject, asker].map(async (record) => (await this.#manager.getProfile(record.name)) ?? record.profile),
    )
  }

  /** Rejects unless a call that may be the one asking has the grant, and the hooks' leave, for a change. */
  async mayChange(verb: 'activate' | 'deactivate', call: CallRecord, subject: PluginRecord): Promise<void> {
    const { caller } = call
    const { runtime } = this.#record
    if (!caller || caller === this.#record) return
    if (verb === 'deactivate') return this.mayDeactivate(call, caller, subject, () => {})
    if (!runtime.driver.direct().allows(core().Right.Activate, caller.id, subject.id, HOST)) {
      throw notGranted(caller.name, `activate "${subject.name}"`, `activate:${subject.name}`)
    }
    return this.mayActivate(call, caller, subject)
  }

  /** Rejects unless the manager allows an `activatePlugin`. */
  async mayActivate(call: CallRecord | null, asker: Party | undefined, subject: PluginRecord): Promise<void> {
    if (subject === this.#record && !asker) return
    const [to, from] = await this.#profiles(subject, asker)
    const allowed = await this.#record.callers.as(call, () => this.#manager.canActivatePlugin(from, to))
    if (!allowed) throw noRight(asker, 'activate', subject)
  }

  /** Rejects unless the manager and then the plugin allow a `deactivatePlugin`. `onAsked` runs in between. */
  async mayDeactivate(
    call: CallRecord | null,
    asker: Party,
    subject: PluginRecord,
    onAsked: () => void,
  ): Promise<void> {
    const [to, from] = await this.#profiles(subject, asker)
    let allowed: unknown = await this.#record.callers.as(call, () =>
      this.#manager.canDeactivatePlugin(from, to),
    )
    onAsked()
    if (allowed && subject !== asker && subject.state !== 'inactive') {
      const args = subject === this.#record ? [from, to] : [from]
      allowed = await callFor(this.#record, subject.name, 'canDeactivate', ...args)
    }
    if (!allowed) throw noRight(asker, 'deactivate', subject)
  }

  /** Hosts override `toggleActive` to see, or stop, every change. */
  async toggleThroughOverride(subject: PluginRecord, toActive: boolean): Promise<void> {
    if (!this.#hasOwnToggle() || subject.state !== (toActive ? 'inactive' : 'active')) return
    let toggle = this.#toggles.get(subject)
    if (!toggle) {
      toggle = (async () => this.#record.callers.as(null, () => this.#manager.toggleActive(subject.name)))()
      toggle = toggle.finally(() => this.#toggles.delete(subject))
      this.#toggles.set(subject, toggle)
    }
    await toggle
    if (subject.state === (toActive ? 'inactive' : 'active')) {
      throw failure('DENIED', `The manager's toggleActive left "${subject.name}" ${subject.state}.`)
    }
  }
}

function noRight(asker: Party | undefined, verb: string, subject: PluginRecord): Error {
  return failure(
    'DENIED',
    `Plugin ${asker?.name ?? 'manager'} has no right to ${verb} plugin ${subject.name}`,
  )
}
