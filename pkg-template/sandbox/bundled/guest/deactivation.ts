import { expect, type Callback, type Channel } from './channel.js'
import type { Listeners } from './listeners.js'

/** `mortise.onDeactivation`. Unlike other listeners, these are waited for. */
export function createOnDeactivation(channel: Channel, notices: Listeners) {
  const listeners = new Set<Callback>()

  async function run(listener: Callback): Promise<void> {
    try {
      await listener()
    } catch (error) {
      channel.report(error)
    }
  }

  notices.add('deactivation', async () => {
    await Promise.all([...listeners].map(run))
    channel.send(['deactivation', 'saved'])
  })

  return (listener: Callback): (() => void) => {
    expect(listener, 'function', 'mortise.onDeactivation')
    listeners.add(listener)
    channel.send(['deactivation', 'listening'])
    return () => void listeners.delete(listener)
  }
}
