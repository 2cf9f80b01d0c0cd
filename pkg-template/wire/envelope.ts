/** An `Error` as plain data, so that it keeps what structured cloning would drop. */
export interface PackedError {
  name: string
  message: string
  code?: string | number
  stack?: string
  /** Its other own fields that can be cloned, such as `data`. */
  fields?: Record<string, unknown>
  /** The cause, when that is an error too. */
  cause?: PackedError
  /** The cause, when it is any other value. */
  causeValue?: unknown
}

/** One message between a host and a plugin. Which fields are present depends on `action`. */
export interface Envelope {
  action?: string
  /** The plugin that is called or listened to. */
  name?: string
  /** The method or event. */
  key?: string
  /** The arguments of a call or event, or a result. */
  payload?: unknown
  /** Pairs a call with its response and its stream. Each side numbers its own calls. */
  id?: number
  /** Who calls, and through which service path. Only the host's word counts. */
  requestInfo?: { from: string; path?: string }
  /** Why a call failed, as text. */
  error?: unknown
  /** Why a call failed, in full. Fast lane only. */
  thrown?: PackedError
  /** What was transferred with this envelope. Fast lane only. */
  moved?: object[]
  /** Marks a response that stands for an async iterable. Fast lane only. */
  stream?: boolean
  /** In a handshake: the version of the lane on offer, or the port that accepts it. */
  lane?: unknown
  /** In a hello: a token of this package's client. A host of this package gives it back in its handshake. */
  client?: unknown
  /** In a handshake: the transport carries JSON. */
  json?: boolean
  /** In `lost`: which message on the port could not be read, counting from one. */
  at?: number
}

/** Sends an envelope, or throws if it cannot be sent. */
export type Send = (envelope: Envelope) => void

/** The version of the fast lane that a handshake offers. */
export const LANE_VERSION = 1

/** The request that lets a client save its work before it is stopped. Only one that has sent a token gets it. */
export const FAREWELL = 'mortise.deactivate'

/** What `currentRequest.from` reads where the caller is in doubt. No plugin can have this name. */
export const UNKNOWN_CALLER = '(unknown)'

/** The name of a frame whose host is its parent's parent. Only the document that holds a frame can name it. */
export const FENCED = 'fenced'
