import { isTextList } from '../../common/values.js'
import { describe } from '../errors.js'
import { checkOwnMethods } from '../runtime/own-profile.js'
import { callFor } from '../runtime/ports.js'
import type { Connection } from './connection.js'

/** The arguments of a handshake. */
export function greetingOf({ seat, transport }: Connection): unknown[] {
  return [seat.name, transport.options?.engine]
}

/** Sends one handshake, and tells the link what came of it. Never rejects. */
export async function greet(connection: Connection): Promise<void> {
  const { session, transport } = connection
  try {
    const methods = await transport.callPluginMethod('handshake', greetingOf(connection))
    if (session !== connection.session) return
    if (methods !== undefined && methods !== null) takeMethods(connection, methods)
    connection.tell((link, now) => link.greeted(now))
  } catch (error) {
    if (session !== connection.session || connection.is2018) return
    connection.drop(`its handshake failed: ${describe(error)}`)
  }
}

/** Runs a subclass's own `handshake`. One that does not reach the base method has greeted the peer in its own way. */
export async function greetThroughOverride(connection: Connection): Promise<void> {
  const { session, transport } = connection
  connection.owesGreeting = true
  try {
    await transport.handshake()
    if (session === connection.session && connection.owesGreeting)
      connection.tell((link, now) => link.greeted(now))
  } catch (error) {
    if (session === connection.session) connection.drop(`its handshake failed: ${describe(error)}`)
  }
}

function takeMethods({ seat, isReady, transport }: Connection, methods: unknown): void {
  if (!isTextList(methods)) {
    return seat.report('BAD_MESSAGE', `Plugin "${seat.name}" answered the handshake with no list of methods.`)
  }
  checkOwnMethods(seat.name, methods)
  if (isReady && transport.loaded && `${methods}` === `${seat.methods}`) return
  seat.profile.methods = seat.plugin.profile.methods = methods
  // The manager's listeners hear of it. It is in force whatever the manager says.
  callFor(seat, 'manager', 'updateProfile', { name: seat.name, methods }).catch(Boolean)
}
