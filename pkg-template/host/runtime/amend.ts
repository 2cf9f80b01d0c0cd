// Brings the kernel up to date with a profile.
import type { Profile } from '../types/profile.js'
import { readActivationEvents, readTerms } from './rules.js'
import type { PluginRecord } from './runtime.js'

/** Puts the host's changes to a profile in force. Throws, and changes nothing, if it is not well formed. */
export function amend(record: PluginRecord, profile: Profile): void {
  const { runtime } = record
  const { driver, events } = runtime
  const rules = record.rulesIn(profile)
  const wakers = readActivationEvents(rules)
  // A name that is too long throws here, before anything has changed.
  for (const name of wakers.flat()) runtime.names.id(name)
  events.endAll(
    driver.kernel.amend(record.id, readTerms(runtime, rules, record.isRemote), driver.clock.now()),
  )
  driver.schedule()
  wakeOn(record, wakers)
  for (const stream of Array.from(record.streams)) stream.checkGrant()
  runtime.onProfileChange?.(record.name)
}

/** Replaces the events that start a plugin. */
export function wakeOn(record: PluginRecord, wakers: [plugin: string, event: string][]): void {
  const { driver, events } = record.runtime
  const { Wake } = events.kinds
  const wake = () => driver.post((kernel, now) => kernel.wake(record.id, now))
  for (const subscription of record.subscriptions) if (subscription.how === Wake) events.end(subscription)
  for (const [source, event] of wakers) events.listen(record, source, event, Wake, wake)
}
