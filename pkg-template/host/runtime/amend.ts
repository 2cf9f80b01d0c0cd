// Brings the kernel up to date with a profile.
import type { Profile } from '../types/profile.js'
import type { Seat } from './seat.js'
import { readActivationEvents, readTerms } from './terms.js'

/** Puts the host's changes to a profile in force. Throws, and changes nothing, if it is not well formed. */
export function amend(seat: Seat, profile: Profile): void {
  const { runtime } = seat
  const { driver, events } = runtime
  const rules = seat.rulesIn(profile)
  const wakers = readActivationEvents(rules)
  // A name that is too long throws here, before anything has changed.
  for (const name of wakers.flat()) runtime.names.id(name)
  events.endAll(driver.kernel.amend(seat.id, readTerms(runtime, rules, seat.isRemote), driver.clock.now()))
  driver.schedule()
  wakeOn(seat, wakers)
  for (const stream of Array.from(seat.streams)) stream.checkGrant()
}

/** Replaces the events that start a plugin. */
export function wakeOn(seat: Seat, wakers: [plugin: string, event: string][]): void {
  const { driver, events } = seat.runtime
  const { Wake } = events.kinds
  const wake = () => driver.post((kernel, now) => kernel.wake(seat.id, now))
  for (const subscription of seat.subscriptions) if (subscription.how === Wake) events.end(subscription)
  for (const [source, event] of wakers) events.listen(seat, source, event, Wake, wake)
}
