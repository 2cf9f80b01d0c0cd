import { release } from '../../records/keys.js'
import type { Untyped } from '../../types/api.js'
import type { LocationProfile, Profile } from '../../types/profile.js'
import { Plugin } from '../plugin.js'
import { addView, removeView } from './view-slot.js'

/** The profile of a plugin that has a view. */
export type ViewProfile = Profile & LocationProfile

/** Whether a profile says where to show a view. */
export function isView<P extends Profile>(profile: Profile): profile is ViewProfile & P {
  return Boolean((profile as Partial<LocationProfile>).location)
}

/** A plugin in the page with a view, which the host plugin named by its `location` shows while it is active. */
export abstract class ViewPlugin extends Plugin {
  declare profile: ViewProfile

  // oxlint-disable-next-line no-useless-constructor -- it narrows the type
  constructor(profile: ViewProfile) {
    super(profile)
  }

  /** Makes the view. */
  abstract render(): Untyped

  override async activate(): Promise<void> {
    await addView(this, this.profile.location, this.render())
    super.activate()
  }

  override deactivate(): void {
    void removeView(this)
    super.deactivate()
  }

  /** @internal */
  override [release](): void {
    void removeView(this)
  }
}
