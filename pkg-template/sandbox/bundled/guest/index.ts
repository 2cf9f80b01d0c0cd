// What runs in QuickJS before a script does.
import { decode, encode } from '../../script/codec.js'
import type { Setup, ToScript } from '../../script/protocol.js'
import type { Host } from '../web/host.js'
import type { Web } from '../web/index.js'
import { Channel, type Post } from './channel.js'
import { createConsole } from './console.js'
import { Listeners } from './listeners.js'
import { Methods, toJson } from './methods.js'
import { createMortise } from './mortise.js'
import { createNamespaces, type Invoke } from './namespaces.js'
import { createReearth } from './reearth.js'
import { createTimers } from './timers.js'
import { addWebGlobals } from './web.js'

/** The machine's ways in. */
export type Guest = ReturnType<typeof boot>

/** The machine's functions. */
export interface Natives extends Pick<Host, 'platform' | 'compare'> {
  post: Post
  invoke: Invoke
  /** Reads the source of the web's globals, and gives the function that makes them. */
  loadWeb(): (host: Host) => Web
}

/** Makes the globals. */
export function boot(
  { post, invoke, platform, compare, loadWeb }: Natives,
  setupText: string,
  setupBytes?: ArrayBuffer,
) {
  const setup = decode(setupText, setupBytes) as Setup
  const channel = new Channel(post)
  const notices = new Listeners(channel)
  const methods = new Methods(channel)
  const timers = createTimers(channel)
  const { mortise, hear } = createMortise(setup, channel, methods, notices)
  const namespaces = createNamespaces(setup.namespaces, invoke, channel, notices)
  if (setup.reearth) namespaces.reearth = createReearth(setup.reearth, mortise, notices, namespaces.reearth)
  const host: Host = { platform, compare, channel, encode, decode, setTimeout: timers.globals.setTimeout }
  addWebGlobals(() => loadWeb()(host), setup.hasNetwork)
  Object.assign(globalThis, namespaces, timers.globals, { console: createConsole(channel), mortise })

  function receive(text: string, bytes?: ArrayBuffer): void {
    const message = decode(text, bytes) as ToScript
    if (message[0] === 'call') methods.run(message[1], message[2], message[3])
    else if (message[0] === 'result') channel.settle(message)
    else if (message[0] === 'event') hear(message[1], message[2], message[3])
    else if (message[0] === 'timer') timers.fire(message[1])
    else notices.fire(message[1], message[2])
  }

  return {
    receive,
    toJson,
    report: (error: unknown) => channel.report(error),
    method: (name: string) => methods.method(name),
    resolve: (id: number, value: unknown) => methods.resolve(id, value),
    reject: (id: number, error: unknown) => methods.reject(id, error),
  }
}
