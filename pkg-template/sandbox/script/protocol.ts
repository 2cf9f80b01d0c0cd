// What a script and its host say to each other. Tuples, because QuickJS reads them faster than objects.
import type { Argument } from './arguments.js'
import type { ErrorFields, Packet } from './codec.js'

/** The three views of a script. */
export type ViewKind = 'ui' | 'modal' | 'popup'

/** The `console` method that wrote a line. */
export type LogLevel = 'debug' | 'log' | 'info' | 'warn' | 'error'

/** Every {@link LogLevel}. */
export const LOG_LEVELS: readonly LogLevel[] = ['debug', 'log', 'info', 'warn', 'error']

/** The answer to a `call` or an `ask`. */
export type Result = [type: 'result', id: number, ok: boolean, value: unknown]

/** A call of one of the script's methods. */
export type Call<Arg = unknown> = [type: 'call', id: number, method: string, args: Arg[]]

/** A message to the script. */
export type ToScript =
  | Result
  | Call
  | [type: 'event', plugin: string, event: string, args: unknown[]]
  | [type: 'timer', id: number]
  /** News that is not an engine event: from a view, for a namespace's callback, or of Re:Earth. */
  | [type: 'notice', topic: string, args: unknown[]]

/** A message from the script, if it is honest. */
export type FromScript =
  | Result
  | [type: 'call', id: number, plugin: string, method: string, args: unknown[]]
  | [type: 'on' | 'off', plugin: string, event: string]
  | [type: 'emit', event: string, args: unknown[]]
  | [type: 'expose', methods: string[]]
  /** A request for the script's own storage or assets. */
  | [type: 'ask', id: number, service: string, key: string, value?: unknown]
  | [type: 'fetch', id: number, request: unknown]
  /** Gives up the `fetch` with this id. */
  | [type: 'abort', id: number]
  | [type: 'view', kind: ViewKind, action: 'show' | 'update' | 'post' | 'close', value?: unknown]
  /** Sets a timer, or clears it if there is no delay. */
  | [type: 'timer', id: number, delay?: number]
  | [type: 'log', level: LogLevel, text: string]
  | [type: 'uncaught', error: unknown]
  /** It has an `onDeactivation` listener, or its listeners have finished. */
  | [type: 'deactivation', state: 'listening' | 'saved']

/** A member of a host's namespace: a function or a getter by its number, or an object of more members. */
export type Member = { call: number } | { get: number } | { members: Record<string, Member> }

/** A synchronous use of a member. `callbacks` gives the number of each function among the arguments. */
export type Invocation = [member: number, args: unknown[], callbacks: (number | null)[]]

/** The host's answer to an {@link Invocation}. A promise is given as the id of the {@link Result} that settles it. */
export type Answer = [type: 'value' | 'error', value: unknown] | [type: 'promise', id: number]

/** Answers a script's use of a namespace. */
export type Invoke = (invocation: Packet) => { answer: Packet; hasWaitedForUser: boolean }

/** The host has dropped a function that the script had passed to it so many times. */
export type Release = [callback: number, uses: number]

/** The area that a Re:Earth extension is shown in. */
export interface Viewport {
  width: number
  height: number
  isMobile: boolean
  query: Record<string, string>
}

/** What a Re:Earth extension knows of itself and of the others. */
export interface ReearthState {
  self: { id: string; pluginId: string; extensionId: string; extensionType: string; name: string }
  property: unknown
  layout?: unknown
  viewport: Viewport
  list: ReearthState['self'][]
}

/** What the script's globals are made from. */
export interface Setup {
  name: string
  hasViews: boolean
  hasNetwork: boolean
  namespaces: Record<string, Member>
  reearth?: ReearthState
}

/** All that a machine needs in order to start. */
export interface Program {
  wasm: WebAssembly.Module
  limits: { time: number; memory: number; stack: number }
  /** The encoded {@link Setup}. */
  setup: Packet
  files: [name: string, source: string][]
  /** What they may import, by path. */
  modules: Map<string, Uint8Array>
}

/** Why a machine can run no more: a limit, or an error that nothing caught. */
export interface Fault {
  limit?: 'time' | 'memory' | 'stack' | 'output' | 'timers' | 'backlog'
  error?: ErrorFields
}

/** The outcome of one stretch of work: the start, or one message and the promise jobs that follow it. */
export interface Turn {
  /** In order. The scalar answer to a call that was not packed is not packed either. */
  sent: (Packet | Result)[]
  fault?: Fault
  /** Whether a module's top level has yet to finish. */
  isAwaiting?: boolean
}

/** What a machine is given. */
export type Input = Packet | Call<Argument>

/** A place where a machine runs. It reports one {@link Turn} for the start and one for each input. */
export interface Runner {
  deliver(input: Input): void
  stop(): void
}

/** The plugin that carries messages between Re:Earth extensions. */
export const RELAY = 'reearthExtensions'
