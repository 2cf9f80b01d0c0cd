import type { Profile } from '../../host/internal.js'
import type { Manifest } from './types.js'

/** The entry of `activationEvents` that starts a package with its host. */
export const AT_STARTUP = 'onStartupFinished'

/** Whether a package starts with its host. One that says what it is for waits until it is used. */
export function startsWithHost({ contributes, activationEvents }: Manifest): boolean {
  return activationEvents ? activationEvents.includes(AT_STARTUP) : !contributes
}

/** The fields of a package's profile that say what it offers, and when and after what it starts. */
export function activationOf({
  contributes,
  activationEvents,
  requires,
  optional,
}: Manifest): Partial<Profile> {
  return structuredClone({
    ...(contributes && { contributes }),
    ...(activationEvents && { activationEvents: activationEvents.filter((event) => event !== AT_STARTUP) }),
    ...(requires && { requires }),
    ...(optional && { optional }),
  })
}
