// Loaded when the first file opens that a plugin serves.
import {
  hoverTooltips,
  LSPClient,
  serverCompletion,
  serverDiagnostics,
  signatureHelp,
} from '@codemirror/lsp-client'
import type { Extension } from '@codemirror/state'
import DOMPurify from 'dompurify'
import { codeMirrorTransport, type LanguageChannel } from 'mortise-engine/contributions'
import { textOf } from '../text.js'
import type { Mark } from './marks.js'

const ROOT = 'file:///'
/** A server's first answer waits for its download. */
const TIMEOUT_MS = 30_000
const TAGS = ['p', 'br', 'code', 'pre', 'em', 'strong', 'ul', 'ol', 'li']

interface Position {
  line: number
  character: number
}

interface Published {
  uri: string
  diagnostics: { range: { start: Position; end: Position }; message: unknown; severity?: number }[]
}

const uriOf = (path: string) => ROOT + path.split('/').map(encodeURIComponent).join('/')
const placeOf = ({ line, character }: Position) => ({ line: line >>> 0, column: character >>> 0 })

function marksOf(path: string, { diagnostics }: Published): Mark[] {
  return diagnostics.map(({ range, message, severity = 1 }) => ({
    kind: 'annotation',
    path,
    ...placeOf(range.start),
    end: placeOf(range.end),
    text: textOf(message),
    severity: severity === 1 ? 'error' : severity === 2 ? 'warning' : 'info',
  }))
}

/** CodeMirror's client for one language server. */
export class LanguageClient {
  readonly #channel: LanguageChannel
  readonly #client: LSPClient
  #path = ''
  #isOpen = true

  /** Diagnostics go to `mark`, as CodeMirror would put them in place of every other plugin's. */
  constructor(channel: LanguageChannel, mark: (marks: Mark[]) => void) {
    this.#channel = channel
    this.#client = new LSPClient({
      rootUri: ROOT,
      timeout: TIMEOUT_MS,
      extensions: [serverCompletion(), hoverTooltips(), signatureHelp(), serverDiagnostics()],
      sanitizeHTML: (html) =>
        DOMPurify.sanitize(html, { ALLOWED_TAGS: TAGS, ALLOWED_ATTR: [], ALLOW_DATA_ATTR: false }),
      notificationHandlers: {
        'textDocument/publishDiagnostics': (_, published: Published) => {
          if (published.uri === uriOf(this.#path)) mark(marksOf(this.#path, published))
          return true
        },
      },
    })
    const transport = codeMirrorTransport(channel)
    // The client sends a file's `didClose` a moment after its editor has let go of it.
    this.#client.connect({ ...transport, send: (message) => this.#isOpen && transport.send(message) })
  }

  /** Rejects if the server cannot start. */
  get ready(): Promise<unknown> {
    return this.#client.initializing
  }

  /** What joins the editor of the open file to the server. */
  extensionFor(path: string, language: string): Extension {
    this.#path = path
    return this.#client.plugin(uriOf(path), language)
  }

  close(): Promise<void> {
    this.#isOpen = false
    return this.#channel.close()
  }
}
