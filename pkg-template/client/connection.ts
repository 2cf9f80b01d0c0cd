import { failure } from '../common/errors.js'
import { cloneAsData } from '../common/proxies.js'
import { LANE_VERSION, type Envelope, type Send } from '../wire/envelope.js'
import { packError, unpackError } from '../wire/errors.js'
import { toJson, withoutMissingArguments } from '../wire/json.js'
import { openPort } from '../wire/port.js'
import { snapshot } from '../wire/snapshot.js'
import { Streams } from '../wire/streams.js'
import type { ClientConnector } from './connectors.js'
import { createServer, type Methods } from './server.js'

/** What a connection needs from the plugin that it serves. */
export interface Served extends Methods {
  /** Takes the name that the host knows the plugin by, and gives the methods to announce. */
  greet(name: string): string[] | undefined
  /** Delivers an event. */
  hear(envelope: Envelope): void
}

/** The conversation with one host. */
export interface Connection {
  /** Starts to listen, and asks for a handshake in case the host's came too early. */
  open(connector: ClientConnector): void
  /** Fails everything in flight, and every later call. */
  close(): void
  /** Whether the host has shown that it is of this package, and can be asked about a caller in doubt. */
  isKnownHost(): boolean
  /** Sends an envelope, or keeps it until the handshake. */
  send: Send
  /** Calls another plugin. The host bounds the wait, except that for its own handshake. */
  call(name: string, key: string, payload: unknown[], connectTimeout?: number): Promise<unknown>
}

/** Makes a connection, which queues what it is given until it is opened and the host has shaken hands. */
export function createConnection(plugin: Served): Connection {
  const calls = new Map<unknown, [resolve: (result: unknown) => void, reject: (reason: unknown) => void]>()
  const streams = new Streams(send)
  const server = createServer(plugin, send, streams, () => !!lane)
  let connector: ClientConnector
  let lane: Send | undefined
  let queue: Envelope[] | undefined = []
  /** Calls that have come before the handshake. */
  const early: Envelope[] = []
  let isKnownHost = false
  let carriesJson: boolean | undefined
  let connectTimer: ReturnType<typeof setTimeout> | undefined
  let closed: Error | undefined
  let lastId = 0

  function send(envelope: Envelope) {
    if (closed) return
    if (queue) queue.push(snapshot(envelope) ?? envelope)
    else if (lane) lane(envelope)
    else if (carriesJson) connector.send(JSON.parse(toJson(envelope)))
    else cloneAsData(withoutMissingArguments(envelope), (data) => connector.send(data))
  }

  /** Like `send`, where there is nobody to throw at. */
  function post(envelope: Envelope) {
    try {
      send(envelope)
    } catch (error) {
      if (envelope.id) settle({ id: envelope.id, ...packError(error) })
      else console.error(error)
    }
  }

  function call(name: string, key: string, payload: unknown[], connectTimeout = 30_000) {
    return new Promise((resolve, reject) => {
      if (closed) throw closed
      calls.set(++lastId, [resolve, reject])
      post({ action: 'request', name, key, payload, id: lastId })
      if (queue) {
        connectTimer ??= setTimeout(fail, connectTimeout, failure('CONNECT_FAILED', 'No host answered.'))
      }
    })
  }

  function settle(response: Envelope) {
    const { id = 0, payload, error, thrown, stream } = response
    const [resolve, reject] = calls.get(id) ?? []
    calls.delete(id)
    if (error) reject?.(thrown ? unpackError(response) : new Error(`Error from IDE : ${error}`))
    else resolve?.(stream ? streams.consume(id) : payload)
  }

  function fail(reason: Error) {
    clearTimeout(connectTimer)
    connectTimer = undefined
    queue &&= queue.filter(({ id }) => !id)
    calls.forEach(([, reject]) => reject(reason))
    calls.clear()
    streams.failAll(reason)
  }

  /** A message could not be read. Whose it was cannot be told, and no call may wait for ever. */
  function lose() {
    fail(failure('BAD_MESSAGE', 'A message was lost.'))
  }

  function close() {
    fail((closed = failure('DISCONNECTED', 'The host was lost.')))
    server.abort()
  }

  function hear(envelope: Envelope | undefined) {
    if (!envelope || closed) return
    const { action, key, id, payload } = envelope
    const isCall = action === 'request' && Array.isArray(payload)
    if (isCall && key === 'handshake') shakeHands(envelope, payload[0])
    else if (queue) void (isCall && early.push(envelope))
    else if (isCall) void server.serve(envelope, payload)
    else if (action === 'ahead') void server.serveAhead(envelope, payload as unknown[][])
    else if (action === 'response') settle(envelope)
    else if (action === 'notification') plugin.hear(envelope)
    else if (action === 'abort') server.abort(id)
    else if (action === 'forget') server.forget(id)
    else if (action === 'lost') lose()
    else if (action === 'ping') send({ action: 'pong' })
    else streams.endFor(envelope)?.hear(envelope)
  }

  function shakeHands({ key, id, lane: offer, client, json }: Envelope, name: string) {
    isKnownHost ||= !!client
    carriesJson ||= json
    const response = { action: 'response', name, key, id, payload: plugin.greet(name) }
    if (offer === LANE_VERSION && connector.canTransfer) {
      const { port1, port2 } = new MessageChannel()
      lane = openPort(port1, {
        hear: (data) => (Array.isArray(data) ? data : [data]).forEach(hear),
        lost: lose,
      })
      connector.send({ ...response, lane: port2 }, [port2])
    } else {
      connector.send(response)
      lane ??= connector.lane
    }

    const waiting = queue
    queue = undefined
    clearTimeout(connectTimer)
    waiting?.forEach(post)
    early.splice(0).forEach(hear)
  }

  function open(transport: ClientConnector) {
    connector = transport
    connector.on(hear)
    connector.onClose?.(close)
    connector.send({ action: 'request', key: 'handshake', id: -1, client: true })
  }

  return { open, close, send, call, isKnownHost: () => isKnownHost }
}
