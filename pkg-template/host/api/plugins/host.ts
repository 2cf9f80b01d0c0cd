import type { Profile } from '../../types/profile.js'
import { Plugin } from '../plugin.js'

/** A plugin that shows the views of others, such as a side panel. Its four methods are always exposed. */
export abstract class HostPlugin extends Plugin {
  constructor(profile: Profile) {
    const methods = new Set([...(profile.methods ?? []), 'currentFocus', 'focus', 'addView', 'removeView'])
    super({ ...profile, methods: [...methods] })
  }

  /** The name of the plugin whose view is in front. */
  abstract currentFocus(): string
  /** Brings a plugin's view to the front. */
  abstract focus(name: string): void
  /** Shows a plugin's view. */
  abstract addView(profile: Profile, view: Element): void
  /** Takes a plugin's view away. */
  abstract removeView(profile: Profile): void
}
