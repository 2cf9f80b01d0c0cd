import { failure } from '../../common/errors.js'
import type { CallRecord } from '../records/call-record.js'
import { callBehind } from '../records/callers.js'
import { recordOf, stockOf } from '../records/keys.js'
import { reportProfileSlips } from '../records/slips.js'
import type { ManagerLink } from '../remix/manager-link.js'
import { lookUp, store } from '../remix/profiles.js'
import { amend } from '../runtime/amend.js'
import { withOwnChanges } from '../runtime/own-profile.js'
import type { Untyped } from '../types/api.js'
import type { ExternalProfile, Profile } from '../types/profile.js'
import { Plugin } from './plugin.js'

/** What an engine needs of its manager. */
export type BasePluginManager = PluginManager

/** Activates and deactivates plugins. Subclass it to set the host's rules. */
// oxlint-disable-next-line no-unsafe-declaration-merging -- the interface only retypes two inherited methods
export class PluginManager extends Plugin {
  /** The profile of every registered plugin, by name. */
  protected profiles: Record<string, Profile> = {}
  /** The names of the active plugins, in the order in which they started. */
  protected actives: string[] = []

  /** Runs after a plugin has started. */
  protected onPluginActivated?(profile: Profile): Untyped
  /** Runs after a plugin has stopped. */
  protected onPluginDeactivated?(profile: Profile): Untyped
  /** Runs after a plugin has been registered. */
  protected onProfileAdded?(profile: Profile): Untyped

  constructor(
    profile: Profile & { name: 'manager' } = {
      name: 'manager',
      methods: ['getProfile', 'updateProfile', 'activatePlugin', 'deactivatePlugin', 'isActive', 'canCall'],
      events: ['pluginActivated', 'pluginDeactivated', 'profileAdded', 'profileUpdated'],
    },
  ) {
    super(profile)
  }

  /** The name of the current caller, or `manager` for the host. */
  get requestFrom(): string {
    return this.currentRequest?.from || 'manager'
  }

  /** The profile of a registered plugin. */
  async getProfile(name: string): Promise<Profile> {
    return lookUp(this.profiles, name) as Profile
  }

  /** The profiles of all registered plugins. */
  getProfiles(): Profile[] {
    return Object.values(this.profiles)
  }

  /** The profiles of the active plugins. */
  getActiveProfiles(): Profile[] {
    return this.actives.map((name) => this.profiles[name])
  }

  /** Whether a plugin has started and not yet stopped. A plugin's question comes after the stops that plugins have asked for. */
  async isActive(name: string): Promise<boolean> {
    const record = this[recordOf]
    const isForPlugin = record?.callers.onStack?.method === 'isActive'
    if (isForPlugin && linkIn(this)?.activity.isStopping(name)) return false
    return this.actives.includes(name)
  }

  /** Records profiles. The engine calls it for each plugin that it registers. */
  addProfile(profiles: Profile | Profile[]): void | void[] {
    const add = (profile: Profile) => {
      if (lookUp(this.profiles, profile.name)) {
        throw failure('ALREADY_REGISTERED', `Plugin ${profile.name} already exist`)
      }
      store(this.profiles, profile)
      if (this.actives.includes('manager')) this.emit('profileAdded', profile)
      this.onProfileAdded?.(profile)
    }
    return Array.isArray(profiles) ? profiles.map(add) : add(profiles)
  }

  /** Changes fields of a profile: the caller's own, if `to` has no name. A plugin cannot change its rights. */
  async updateProfile(to: Partial<Profile>): Promise<void> {
    if (!to) return
    const link = linkIn(this)
    const own = callBehind(this)
    const [call, ...others]: [CallRecord | null, ...CallRecord[]] = own
      ? [own]
      : (link?.turn.possibleAskers() ?? [null])
    const changes = { ...to, name: to.name ?? call?.from ?? 'manager' }
    const { name } = changes
    const existing = () => {
      const profile = lookUp(this.profiles, name)
      if (profile) return profile
      throw failure('NOT_REGISTERED', `Plugin ${name} is not register, you cannot update it's profile.`)
    }
    existing()
    const allow = async (asking: CallRecord | null) => {
      const asker = asking?.from ?? 'manager'
      const from = await this.getProfile(asker)
      const ask = () => this.canUpdateProfile(from, changes)
      if ((await (link ? link.record.callers.as(asking, ask) : ask())) === false) {
        throw failure('DENIED', `Plugin ${asker} has no right to update the profile of ${name}`)
      }
    }
    const changedBy = (asking: CallRecord | null) =>
      link && asking && asking.from !== 'manager'
        ? withOwnChanges(link.record.runtime, asking.from, existing(), changes)
        : { ...existing(), ...changes }
    if (others.length)
      await link?.turn.allowEach(others, (other) => allow(other).then(() => changedBy(other)))
    await allow(call)
    const profile = changedBy(call)
    const record = link?.record.runtime.find(name)
    if (record && (call?.from ?? 'manager') === 'manager') {
      amend(record, profile)
      reportProfileSlips(record, { ...changes, permissions: profile.permissions })
    }
    store(this.profiles, profile)
    this.emit('profileUpdated', profile)
  }

  /** Starts plugins, if `canActivatePlugin` allows. Of a list, all that can start do, and the error names the rest. */
  async activatePlugin(names: string | string[]): Promise<unknown> {
    return linkOf(this, 'activate', 'manager').change(names, 'activate', callBehind(this))
  }

  /** Stops plugins, if the host asks or if `canDeactivatePlugin` and the plugin itself allow. */
  async deactivatePlugin(names: string | string[]): Promise<unknown> {
    return linkIn(this)?.change(names, 'deactivate', callBehind(this))
  }

  /** Starts or stops plugins without asking anyone. Never expose it to plugins. */
  async toggleActive(names: string | string[]): Promise<void | void[]> {
    return linkOf(this, 'activate', names).toggle(names)
  }

  /** Whether one plugin may start another. `method` is given when a call is the reason. */
  async canActivatePlugin(from: Profile, to: Profile, _method?: string): Promise<boolean> {
    const isShort = hasShortHooks(this) && this.canActivate !== Plugin.prototype.canActivate
    return !isShort || this.canActivate(from, to)
  }

  /** Whether one plugin may stop another. By default, each may stop itself alone. */
  async canDeactivatePlugin(from: Profile, to: Profile): Promise<boolean> {
    // With one argument it is `Plugin`'s hook, which is about stopping the manager itself.
    if (hasShortHooks(this) && this.canDeactivate.length >= 2) return this.canDeactivate(from, to)
    return from.name === 'manager' || from.name === to.name
  }

  /** Answers `askUserPermission`. `from` and `to` are names. Clocks stop while it runs, so it may ask a person. */
  async canCall(_from: Untyped, _to: Untyped, _method: string, _message?: string): Promise<boolean> {
    return true
  }

  /** Throws, or gives `false`, to refuse a change of a profile. By default, a plugin may change only its own. */
  async canUpdateProfile(from: Profile, to: Partial<Profile>): Promise<boolean> {
    if (from.name === 'manager') return true
    if (to.name && from.name !== to.name) throw failure('DENIED', 'A plugin cannot change its name.')
    const { url } = to as Partial<ExternalProfile>
    if (url && url !== (this.profiles[from.name] as Profile & ExternalProfile).url) {
      throw failure('DENIED', 'Url from Profile cannot be updated.')
    }
    return true
  }

  /** @internal */
  override get [stockOf](): object {
    return PluginManager.prototype
  }
}

// oxlint-disable-next-line no-unsafe-declaration-merging
export interface PluginManager {
  /** Override it as `canActivate(from, to)` for a shorter spelling of `canActivatePlugin`. */
  canActivate(from: Profile, to?: Untyped): Untyped
  /** Override it as `canDeactivate(from, to)` for a shorter spelling of `canDeactivatePlugin`. */
  canDeactivate(from: Profile, to?: Untyped): Untyped
}

function hasShortHooks(manager: PluginManager): boolean {
  return manager[recordOf]?.runtime.options.shortHooks !== false
}

function linkIn(manager: PluginManager): ManagerLink | undefined {
  return manager[recordOf]?.runtime.manager as ManagerLink | undefined
}

function linkOf(manager: PluginManager, verb: string, names: unknown): ManagerLink {
  const link = linkIn(manager)
  if (link) return link
  const advice = 'Run "engine.register(manager)" first'
  throw failure(
    'NOT_REGISTERED',
    `You cannot ${verb} plugin "${names}", manager plugin is not register yet. ${advice}`,
  )
}
