import type { PluginObject } from '../records/plugin-object.js'
import type { Profile } from '../types/profile.js'

/** What the engine needs of a `PluginManager`, its protected members included. */
export interface ManagerObject extends PluginObject {
  profiles: Record<string, Profile>
  actives: string[]
  onPluginActivated?(profile: Profile): unknown
  onPluginDeactivated?(profile: Profile): unknown
  getProfile(name: string): Promise<Profile | undefined>
  isActive(name: string): Promise<boolean>
  toggleActive(name: string): Promise<unknown>
  canActivatePlugin(from: Profile, to: Profile, method?: string): Promise<boolean>
  canDeactivatePlugin(from: Profile, to: Profile): Promise<boolean>
}
