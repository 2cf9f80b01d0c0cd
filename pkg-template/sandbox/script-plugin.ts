import { PluginConnector } from '../host/connector.js'
import { failure } from '../host/errors.js'
import { kindOf, lost, open, report } from '../host/internals.js'
import type { Message } from '../host/types/message.js'
import type { Envelope } from '../lane/envelope.js'
import { packError, unpackError } from '../lane/errors.js'
import { readScript, type Script, type ScriptOptions, type ScriptProfile } from './script/options.js'
import type { Result } from './script/protocol.js'
import { areScalars } from './script/scalars.js'
import { Session, type ForEngine } from './script/session.js'

/** A call that is taking the short cut, and its answer if that has come while it was being made. */
interface DirectCall {
  id: number
  isBeingMade: boolean
  answer?: Result
}

/**
 * An untrusted script, run in QuickJS under limits. It reaches only what its profile's `permissions` list.
 * This class is a transport: it turns the script's messages into envelopes, and the kernel judges them.
 */
export class ScriptPlugin extends PluginConnector {
  /** @internal */
  override readonly [kindOf] = 'script'
  readonly #script: Script
  #session?: Session
  #exposed: string[] = []
  /** What the script has said before the handshake is over. */
  #held?: Envelope[]
  /** One at a time, so that the engine still counts the calls that a script leaves unanswered. */
  #direct?: DirectCall

  constructor(profile: ScriptProfile, options: ScriptOptions) {
    const script = readScript(profile, options)
    super({
      kind: 'script',
      ...profile,
      permissions: profile.permissions ?? [],
    } as PluginConnector['profile'])
    this.#script = script
  }

  protected async connect(): Promise<void> {
    this[open]()
    const held: Envelope[] = (this.#held = [])
    this.#exposed = []
    this.#direct = undefined
    const session = (this.#session = new Session(this.#script, {
      hear: (message) => this.#hear(message),
      lost: (cause) => this[lost](cause),
      report: (...diagnostic) => this[report](...diagnostic),
    }))
    await session.start()
    await this.handshake()
    // The list may grow meanwhile: what these cause the script to say must follow them.
    for (const envelope of held) if (this.#session === session) this.#forward(envelope)
    if (this.#held === held) this.#held = undefined
  }

  protected disconnect(): void {
    this.#session?.end(failure('DEACTIVATED', `Plugin "${this.name}" was deactivated.`))
  }

  /**
   * A script on the host's thread mostly answers before `send` returns. A small answer then needs no envelope
   * and no promise, which would cost more than the call itself. Any other goes the usual way.
   */
  protected override callPluginMethod(key: string, args: unknown[] = []): Promise<unknown> {
    const isDirect = this.#script.options.thread === 'host' && this.loaded && !this.#direct && !this.#held
    if (!isDirect || isReserved(key) || !areScalars(args)) return super.callPluginMethod(key, args)
    const direct: DirectCall = (this.#direct = { id: this.id++, isBeingMade: true })
    const { id } = direct
    const session = this.#session!
    session.send(['call', id, key, args])
    direct.isBeingMade = false
    const { answer } = direct
    if (session.endedBy) return Promise.reject(session.endedBy)
    if (answer?.[2] && isSmall(answer[3])) {
      this.#direct = undefined
      return answer[3] as Promise<unknown>
    }
    return new Promise((resolve, reject) => {
      this.pendingRequest[id] = (result, error) => {
        if (this.#direct === direct) this.#direct = undefined
        if (error) reject(error)
        else resolve(result)
      }
      if (answer) this.#forward(toEnvelope(answer))
    })
  }

  protected send(envelope: Partial<Message>): void {
    const { action, id, name, key, payload, error } = envelope as Message
    const session = this.#session!
    if (action === 'notification') session.send(['event', name, key, payload])
    else if (action === 'response') session.send(['result', id, !error, error ? toReason(envelope) : payload])
    else if (key === 'handshake') this.#forward({ action: 'response', id, payload: this.#exposed })
    // A script has no say in whether it is stopped.
    else if (key === 'canDeactivate') this.#forward({ action: 'response', id, payload: true })
    else session.send(['call', id, key, payload])
  }

  /** @internal Gives a Re:Earth extension news, if it is running. */
  notify(topic: string, args: unknown[]): void {
    if (this.#script.options.reearth) this.#session?.notify(topic, args)
  }

  /** @internal Resolves once the writes that the script has asked for are done. */
  async idle(): Promise<void> {
    await this.#session?.services.idle()
  }

  #hear(message: ForEngine): void {
    const direct = this.#direct
    if (message[0] === 'result' && direct?.isBeingMade && message[1] === direct.id) direct.answer = message
    else if (message[0] === 'expose') this.#expose(message[1])
    else if (this.#held) this.#held.push(toEnvelope(message))
    else this.#forward(toEnvelope(message))
  }

  #expose(methods: string[]): void {
    this.#exposed = methods.map(String)
    // A failure has reached the engine by way of `lost`.
    if (this.loaded) this.handshake().catch(() => {})
  }

  #forward(envelope: Envelope): void {
    void this.getMessage(envelope as Message)
  }
}

const isReserved = (key: string) => key === 'handshake' || key === 'canDeactivate'

/** Whether a value is too small for any limit on messages to matter. */
const isSmall = (value: unknown) =>
  typeof value === 'string' ? value.length <= 256 : typeof value !== 'object' && typeof value !== 'bigint'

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
    default:
      throw new TypeError('its type is unknown')
  }
}
