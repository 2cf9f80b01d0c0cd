import { describe, failure } from '../../../common/errors.js'
import { trustedScriptUrl } from '../../../dom/trusted.js'
import { core } from '../../../wasm/load.js'
import type { Connection } from '../../peer/connection.js'
import { kindOf, lost, open, stockOf } from '../../records/keys.js'
import { connectionFailure } from '../../runtime/wording.js'
import type { PluginConnectorOptions } from '../../types/connector.js'
import type { Message } from '../../types/message.js'
import type { ExternalProfile, Profile } from '../../types/profile.js'
import { PluginConnector, sendOnLane } from '../connector.js'
import { safeUrl } from './address.js'

/** The options of a plugin in a worker, with those of the `Worker` itself. */
export interface WebWorkerOptions extends PluginConnectorOptions, WorkerOptions {
  /**
   * Gives the worker an opaque origin, so that it cannot read the host's storage. The script may then be on any
   * origin; a module must be served with CORS.
   */
  isolate?: boolean
}

/** A plugin in a Web Worker, which is a module worker unless the options say otherwise. */
export class WebWorkerPlugin extends PluginConnector {
  declare protected options: WebWorkerOptions
  /** @internal */
  override readonly [kindOf] = 'worker'
  // Private on the Remix engine too, but subclasses reach for it.
  private worker: Worker | undefined

  constructor(profile: Profile & ExternalProfile, options?: WebWorkerOptions) {
    super(profile, { type: 'module', name: profile.name, ...options } as WebWorkerOptions)
  }

  override setOptions(options: Partial<WebWorkerOptions> = {}): void {
    super.setOptions(options)
  }

  /** Starts the worker, and waits for it to answer. */
  async connect(url: string): Promise<unknown> {
    const { href, origin, protocol } = safeUrl(this.name, url, core().Transport.Worker)
    const { isolate, type } = this.options
    const cannot = `Plugin "${this.name}" did not connect: its script ${href}`
    if (!isolate && protocol.startsWith('http') && origin !== globalThis.location?.origin) {
      throw failure('CONNECT_FAILED', `${cannot} is on another origin, which needs the option isolate.`)
    }
    const loader = type === 'module' ? `import ${JSON.stringify(href)}` : classicLoader(href)
    try {
      this.worker = new Worker(
        trustedScriptUrl(isolate ? `data:text/javascript,${encodeURIComponent(loader)}` : href),
        this.options,
      )
    } catch (cause) {
      throw failure('CONNECT_FAILED', `${cannot} cannot be started. ${describe(cause)}`, cause)
    }
    const connection = this[open]()
    connection.advice = `${href} starts a client`
    const onError = (event: Partial<ErrorEvent>) => void hearError(connection, href, event)
    connection.listeners = core().watchWorker(
      this.worker,
      (data: unknown) => connection.inbound.deliver(data),
      onError,
    )
    return connection.start()
  }

  /** Terminates the worker, however busy it is. */
  disconnect(): void {
    this.worker?.terminate()
    this.worker = undefined
  }

  /** @internal */
  override get [stockOf](): object {
    return WebWorkerPlugin.prototype
  }

  protected send(message: Partial<Message>): void {
    if (sendOnLane(this, message)) return
    if (!this.worker) throw failure('DISCONNECTED', `Plugin "${this.name}" has no worker.`)
    // oxlint-disable-next-line require-post-message-target-origin -- a worker has none
    this.worker.postMessage(message)
  }
}

/** A worker with a `data:` URL inherits the page's policy, and so may need Trusted Types too. */
function classicLoader(href: string): string {
  return `{
    let url = ${JSON.stringify(href)}
    try { url = trustedTypes.createPolicy('mortise', { createScriptURL: String }).createScriptURL(url) } catch {}
    importScripts(url)
  }`
}

/** An error before the handshake is why the worker fails, unless it answers after all. */
async function hearError(
  connection: Connection,
  href: string,
  { message, filename, lineno }: Partial<ErrorEvent>,
) {
  const trouble = message
    ? `its script threw "${message}" (${filename}:${lineno})`
    : `its script ${href} did not load`
  const { record } = connection
  if (connection.isReady && message)
    return record.report('PLUGIN_ERROR', `In plugin "${record.name}", ${trouble}.`)
  connection.trouble = trouble
  connection.tell((session, now) => session.faltered(now))
  if (message) return
  // The browser's own event does not say why. Asking from Rust would put its futures in every host's download.
  const { status } = await fetch(href).catch(() => ({ status: 0 }))
  const hint = status ? ': check its syntax, its imports and its content type' : ': it cannot be fetched'
  const why = trouble + (status >= 400 ? ` (HTTP ${status})` : hint)
  if (!connection.isReady) return connection.drop(why)
  // With no handshake to wait for, a 2018 worker is taken to be up before its script has come.
  ;(record.plugin as PluginConnector)[lost](connectionFailure(record.name, false, why))
}
