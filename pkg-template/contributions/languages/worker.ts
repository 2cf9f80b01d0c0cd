import {
  WebWorkerPlugin,
  type ExternalProfile,
  type Message,
  type Profile,
  type WebWorkerOptions,
} from '../../host/internal.js'
import { LSP } from './messages.js'

/**
 * A language server that knows nothing of Mortise: a worker that takes and posts plain JSON-RPC objects, as one
 * built on `vscode-languageserver/browser` does. It can reach nothing else in the engine.
 */
export class LanguageServerWorker extends WebWorkerPlugin {
  constructor(profile: Profile & ExternalProfile, options?: WebWorkerOptions) {
    super({ ...profile, methods: [LSP] }, options)
  }

  /** @internal Answers the engine in the worker's place, which gets only the editor's messages. */
  protected override send({ action, id, key, payload }: Partial<Message>): void {
    if (action !== 'request') return
    if (key === LSP) super.send(payload[0])
    const answer = { action: 'response', id, payload: key === 'handshake' ? [LSP] : true }
    queueMicrotask(() => void super.getMessage(answer as Message))
  }

  /** @internal */
  protected override getMessage(message: unknown): Promise<unknown> {
    return super.getMessage({ action: 'emit', key: LSP, payload: [message] } as Message)
  }
}
