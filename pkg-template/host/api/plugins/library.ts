import { failure } from '../../../common/errors.js'
import { release } from '../../records/keys.js'
import type { Api, Untyped } from '../../types/api.js'
import type { LibraryProfile, LocationProfile, Profile } from '../../types/profile.js'
import { Plugin } from '../plugin.js'
import { addView, removeView } from './view-slot.js'
import { isView } from './view.js'

const isForwarding = Symbol()

/** The part of Node's `EventEmitter` that a library's `events` must have. */
export interface LibraryEvents {
  on(event: string, listener: (...payload: Untyped[]) => void): unknown
  emit(event: string, ...payload: Untyped[]): unknown
  removeAllListeners(event: string): unknown
}

/** A library with the methods that a profile lists. */
export type LibraryApi<T extends Api, P extends Profile> = {
  [Method in NonNullable<P['methods']>[number]]: T['methods'][Method]
} & { events?: LibraryEvents; render?(): Element }

/** Whether a library's profile says where to show a view. */
export function isViewLibrary(profile: Untyped): profile is LibraryProfile & LocationProfile {
  return isView(profile)
}

/** Makes a plugin of an object that knows nothing of the engine. */
export class LibraryPlugin<T extends Api = Untyped, P extends LibraryProfile = Untyped> extends Plugin {
  declare profile: P
  /** The object whose methods are called. */
  protected library: LibraryApi<T, P>;
  /** @internal */
  [isForwarding] = false

  constructor(library: LibraryApi<T, P>, profile: P) {
    super(profile)
    this.library = library
    const { name, methods = [] } = profile
    const missing = methods.find((method) => !(library as Untyped)[method])
    if (missing) {
      const message = `Method ${missing} is exposed by LibraryPlugin ${name}. But library doesn't expose this method`
      throw failure('INVALID_ARGUMENT', message)
    }
    if (isViewLibrary(profile) && !renderer(this, library).render) {
      const message = `Profile ${name} define the location ${profile.location}, but method "render" is not implemented`
      throw failure('INVALID_ARGUMENT', message)
    }
  }

  override async activate(): Promise<void> {
    const { profile, library } = this
    if (isViewLibrary(profile)) await addView(this, profile.location, renderer(this, library).render?.())
    if ((profile.notifications || profile.events) && !library.events?.emit) {
      throw failure(
        'INVALID_ARGUMENT',
        `"events" object from Library of plugin ${this.name} should implement "emit"`,
      )
    }
    for (const [name, events] of Object.entries(profile.notifications ?? {})) {
      // The Remix engine spreads the first value of the payload, and fails unless that is iterable.
      const forward = (event: string, payload: Untyped[]) =>
        library.events?.emit(`[${name}] ${event}`, ...(payload[0]?.[Symbol.iterator] ? payload[0] : payload))
      for (const event of events) this.on(name, event, (...payload: unknown[]) => forward(event, payload))
    }
    this[isForwarding] = true
    for (const event of profile.events ?? [])
      library.events?.on(event, (...payload) => this.emit(event, ...payload))
    super.activate()
  }

  override deactivate(): void {
    this[release]()
    super.deactivate()
  }

  /** @internal */
  override [release](): void {
    void removeView(this)
    if (!this[isForwarding]) return
    this[isForwarding] = false
    for (const event of this.profile.events ?? []) this.library.events?.removeAllListeners(event)
  }

  protected override callPluginMethod(key: string, args: Untyped[]): Untyped {
    const library = this.library as Untyped
    if (library[key]) return library[key](...args)
    if (key === 'canDeactivate') return this.canDeactivate(args[0])
    throw failure('NOT_EXPOSED', `LibraryPlugin ${this.name} doesn't expose method ${key}`)
  }
}

/** What makes the view: a subclass, or else the library. */
function renderer(plugin: object, library: object): { render?(): unknown } {
  return 'render' in plugin ? (plugin as object) : library
}
