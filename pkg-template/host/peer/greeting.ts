import { describe } from '../../common/errors.js'
import { isTextList } from '../../common/values.js'
import { checkOwnMethods } from '../runtime/own-profile.js'
import { callFor } from '../runtime/ports.js'
import type { Peer } from './peer.js'

/** The arguments of a handshake. */
export function greetingOf({ record, transport }: Peer): unknown[] {
  return [record.name, transport.options?.engine]
}

/** Sends one handshake, and tells the session what came of it. Never rejects. */
export async function greet(connection: Peer): Promise<void> {
  const { generation, transport } = connection
  try {
    const methods = await transport.callPluginMethod('handshake', greetingOf(connection))
    if (generation !== connection.generation) return
    if (methods !== undefined && methods !== null) takeMethods(connection, methods)
    connection.tell((session, now) => session.greeted(now))
  } catch (error) {
    if (generation !== connection.generation || connection.is2018) return
    connection.drop(`its handshake failed: ${describe(error)}`)
  }
}

/** Runs a subclass's own `handshake`. One that does not reach the base method has greeted the peer in its own way. */
export async function greetThroughOverride(connection: Peer): Promise<void> {
  const { generation, transport } = connection
  connection.owesGreeting = true
  try {
    await transport.handshake()
    if (generation === connection.generation && connection.owesGreeting)
      connection.tell((session, now) => session.greeted(now))
  } catch (error) {
    if (generation === connection.generation) connection.drop(`its handshake failed: ${describe(error)}`)
  }
}

function takeMethods({ record, isReady, transport }: Peer, methods: unknown): void {
  if (!isTextList(methods)) {
    return record.report(
      'BAD_MESSAGE',
      `Plugin "${record.name}" answered the handshake with no list of methods.`,
    )
  }
  checkOwnMethods(record.name, methods)
  if (isReady && transport.loaded && `${methods}` === `${record.methods}`) return
  record.profile.methods = record.plugin.profile.methods = methods
  // The manager's listeners hear of it. It is in force whatever the manager says.
  callFor(record, 'manager', 'updateProfile', { name: record.name, methods }).catch(() => {})
}
