import { isObject } from '../../common/values.js'

/** A JSON-RPC message of the Language Server Protocol, with no header. */
export interface LspMessage {
  jsonrpc: string
  id?: number | string | null
  method?: string
  params?: unknown
  result?: unknown
  error?: { code: number; message: string; data?: unknown }
}

/** The editor's end of its conversation with one language server. */
export interface LanguageChannel {
  /** Sends a message, and starts the server if need be. A request that cannot be served is answered with an error. */
  send(message: LspMessage): void
  /** Hears the server's messages. Returns what stops it. */
  subscribe(listener: (message: LspMessage) => void): () => void
  /** Ends the conversation, and stops the server's plugin. */
  close(): Promise<void>
  /** Resolves once it is closed. A restart of the server does not close it. */
  readonly closed: Promise<void>
}

/** The method that takes a server's messages, and the event that carries those that it sends. */
export const LSP = 'lsp'

/** LSP's `RequestFailed`. */
const REQUEST_FAILED = -32803

export type RequestId = number | string

/** The id of a message that expects an answer. */
export function requestIdOf({ id, method }: LspMessage): RequestId | undefined {
  return method === undefined ? undefined : (id ?? undefined)
}

export function errorResponse(id: RequestId, message: string): LspMessage {
  return { jsonrpc: '2.0', id, error: { code: REQUEST_FAILED, message } }
}

/** Whether a value has the outline of a message. A `method` of another type could pass a check, and then be made text. */
export function isMessage(value: unknown): value is LspMessage {
  if (!isObject(value) || Array.isArray(value)) return false
  const { id, method } = value
  const hasId = typeof id === 'number' || typeof id === 'string'
  return method === undefined
    ? hasId || id === null
    : typeof method === 'string' && (hasId || id === undefined)
}
