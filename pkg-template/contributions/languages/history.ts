import type { LspMessage } from './messages.js'

interface DocumentParams {
  textDocument?: { uri?: string; version?: number }
  contentChanges?: { range?: unknown }[]
}

interface OpenDocument {
  opening: LspMessage
  /** The edits since then. They are kept and not applied, which is right in any position encoding. */
  changes: unknown[]
  latest?: DocumentParams['textDocument']
}

/** What the editor has told a server, as far as a restarted one must be told it again. */
export class History {
  /** The request that the server has accepted. */
  initialize: LspMessage | undefined
  #setup: LspMessage[] = []
  readonly #documents = new Map<string | undefined, OpenDocument>()

  note(message: LspMessage): void {
    const { textDocument, contentChanges = [] } = (message.params ?? {}) as DocumentParams
    switch (message.method) {
      case 'workspace/didChangeConfiguration':
        this.#setup = [...this.#setup.filter(({ method }) => method !== message.method), message]
        break
      case 'initialized':
      case 'workspace/didChangeWorkspaceFolders':
        this.#setup.push(message)
        break
      case 'textDocument/didOpen':
        this.#documents.set(textDocument?.uri, { opening: message, changes: [] })
        break
      case 'textDocument/didChange':
        this.#noteChanges(textDocument, contentChanges)
        break
      case 'textDocument/didClose':
        this.#documents.delete(textDocument?.uri)
        break
    }
  }

  /** The notifications that follow `initialize`. */
  *notifications(): Generator<LspMessage> {
    yield* this.#setup
    for (const { opening, changes, latest } of this.#documents.values()) {
      yield opening
      if (changes.length === 0) continue
      const params = { textDocument: latest, contentChanges: [...changes] }
      yield { jsonrpc: '2.0', method: 'textDocument/didChange', params }
    }
  }

  #noteChanges(latest: DocumentParams['textDocument'], changes: { range?: unknown }[]): void {
    const document = this.#documents.get(latest?.uri)
    if (!document) return
    document.latest = latest
    for (const change of changes) {
      // Without a range it is the whole text.
      if (change.range) document.changes.push(change)
      else document.changes = [change]
    }
  }
}
