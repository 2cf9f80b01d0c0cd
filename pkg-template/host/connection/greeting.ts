import { isTextList } from '../../common/values.js'
import { describe } from '../errors.js'
import { checkOwnMethods } from '../runtime/own-profile.js'
import { callFor } from '../runtime/ports.js'
import type { Connection } from './connection.js'

/** Sends one handshake, and tells the link what came of it. Never rejects. */
export async function greet(connection: Connection): Promise<void> {
  const { seat, session, transport } = connection
  try {
    const methods = await transport.callPluginMethod('handshake', [seat.name, transport.options?.engine])
    if (session !== connection.session) return
    if (methods !== undefined && methods !== null) takeMethods(connection, methods)
    connection.tell((link) => link.greeted())
  } catch (error) {
    if (session !== connection.session || connection.is2018) return
    connection.drop(`its handshake failed: ${describe(error)}`)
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
