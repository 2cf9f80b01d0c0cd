import { failure } from '../../common/errors.js'
import type { Connection, Message } from '../../host/internal.js'
import type { Envelope } from '../../wire/envelope.js'
import { packError, unpackError } from '../../wire/errors.js'
import { measure } from '../../wire/measure.js'
import type { Script } from './options.js'
import type { Result } from './protocol.js'
import { Session, type ForEngine, type SessionOwner } from './session.js'

/** A call that is taking the short cut, and its answer if that has come while it was being made. */
interface DirectCall {
  id: number
  isBeingMade: boolean
  answer?: Result
}

/** Turns a script's messages into envelopes and back. It is only a transport: the kernel judges them. */
export class Bridge {
  /** Of the latest start. */
  #connection!: Connection
  #session?: Session
  #exposed: string[] = []
  /** Whether a handshake is about to be answered, with the methods as they will be by then. */
  #isAnswering = false
  /** What the script has said before the handshake is over. */
  #held?: Envelope[]
  /** One at a time, so that the engine still counts the calls that a script leaves unanswered. */
  #direct?: DirectCall

  constructor(
    private readonly script: Script,
    private readonly plugin: Omit<SessionOwner, 'hear'>,
  ) {}

  /** Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'Bridge'
  }

  /** Runs the script's top level, and tells `connection` of its methods. */
  async start(connection: Connection): Promise<void> {
    const held: Envelope[] = (this.#held = [])
    this.#connection = connection
    this.#exposed = []
    this.#direct = undefined
    const hear = (message: ForEngine) => this.#hear(message)
    const session = (this.#session = new Session(this.script, { ...this.plugin, hear }))
    await session.start()
    await connection.handshake()
    // The list may grow meanwhile: what these cause the script to say must follow them.
    for (const envelope of held) if (this.#session === session) this.#forward(envelope)
    if (this.#held === held) this.#held = undefined
    if (!session.restOfTopLevel) return
    // Only now, since what it awaits may be one of those calls. It may expose more methods meanwhile.
    await session.restOfTopLevel
    await connection.handshake()
  }

  end(cause: Error): void {
    this.#session?.end(cause)
  }

  /** Gives the script an envelope, or throws `NOT_CLONEABLE`. */
  send(envelope: Message): void {
    const { action, id, name, key, payload, error } = envelope
    const session = this.#started()
    if (action === 'notification') session.send(['event', name, key, payload])
    else if (action === 'response') session.send(['result', id, !error, error ? toReason(envelope) : payload])
    else if (key === 'handshake') this.#answerHandshake(id)
    // A script has no say in whether it is stopped.
    else if (key === 'canDeactivate') this.#forward({ action: 'response', id, payload: true })
    else session.send(['call', id, key, payload])
  }

  /** Whether a call may go by {@link call} now. */
  takesDirectly(key: string): boolean {
    if (this.script.options.thread !== 'host' || !this.#session || this.#direct || this.#held) return false
    return key !== 'handshake' && key !== 'canDeactivate'
  }

  /**
   * A script on the host's thread mostly answers before `send` returns. Its value then needs no request and no
   * promise, which would cost as much as the call. A late, failed or oversized answer goes the usual way.
   */
  call(key: string, args: unknown[]): unknown {
    const { outbound, transport } = this.#connection
    const session = this.#started()
    const direct: DirectCall = (this.#direct = { id: transport.id++, isBeingMade: true })
    try {
      outbound.post({ action: 'request', id: direct.id, key, payload: args })
    } catch (error) {
      this.#direct = undefined
      return Promise.reject(error)
    }
    direct.isBeingMade = false
    if (session.endedBy) return Promise.reject(session.endedBy)
    const { answer } = direct
    if (answer?.[2] && this.#isWithinLimits(answer)) {
      this.#direct = undefined
      return answer[3]
    }
    return new Promise((resolve, reject) => {
      transport.pendingRequest[direct.id] = (result, error) => {
        if (this.#direct === direct) this.#direct = undefined
        if (error) reject(error)
        else resolve(result)
      }
      if (answer) this.#forward(toEnvelope(answer))
    })
  }

  /** Gives a running script news that is not an engine event. */
  notify(topic: string, args: unknown[]): void {
    this.#session?.notify(topic, args)
  }

  /** Runs the script's `onDeactivation` listeners. Gives nothing if it has none. */
  askToSave(): Promise<void> | undefined {
    return this.#session?.askToSave()
  }

  /** Resolves once the writes that the script has asked for are done. */
  async idle(): Promise<void> {
    await this.#session?.services.idle()
  }

  #started(): Session {
    if (!this.#session)
      throw failure('NOT_ACTIVE', `The script "${this.script.profile.name}" has not been started.`)
    return this.#session
  }

  #isWithinLimits(answer: Result): boolean {
    const value = answer[3]
    if (typeof value === 'number' || typeof value === 'boolean' || value === undefined) return true
    const { maxSize, maxDepth } = this.#connection
    const [size, depth] = measure(toEnvelope(answer), maxSize, maxDepth)
    return size <= maxSize && depth <= maxDepth
  }

  #hear(message: ForEngine): void {
    const direct = this.#direct
    if (message[0] === 'result' && direct?.isBeingMade && message[1] === direct.id) direct.answer = message
    else if (message[0] === 'expose') this.#expose(message[1])
    else if (this.#held) this.#held.push(toEnvelope(message))
    else this.#forward(toEnvelope(message))
  }

  #expose(methods: string[]): void {
    this.#exposed = methods
    if (this.#isAnswering) return
    // A failure has reached the engine by way of `lost`.
    if (this.#connection.transport.loaded) this.#connection.handshake().catch(() => {})
  }

  /** After a pause, so that one handshake serves for all the methods that a script exposes one by one. */
  #answerHandshake(id: number): void {
    const session = this.#session
    this.#isAnswering = true
    queueMicrotask(() => {
      this.#isAnswering = false
      if (this.#session === session) this.#forward({ action: 'response', id, payload: this.#exposed })
    })
  }

  #forward(envelope: Envelope): void {
    this.#connection.transport.getMessage(envelope)
  }
}

/** The reason for a failed call, always as an error. */
function toReason(envelope: Envelope): Error {
  const reason = unpackError(envelope)
  return reason instanceof Error ? reason : new Error(String(reason))
}

function toEnvelope(message: Exclude<ForEngine, ['expose', string[]]>): Envelope {
  switch (message[0]) {
    case 'result':
      return message[2]
        ? { action: 'response', id: message[1], payload: message[3] }
        : { action: 'response', id: message[1], ...packError(message[3]) }
    case 'call':
      return { action: 'request', id: message[1], name: message[2], key: message[3], payload: message[4] }
    case 'emit':
      return { action: 'emit', key: message[1], payload: message[2] }
    case 'on':
    case 'off':
      return { action: message[0], name: message[1], key: message[2] }
  }
}
