import { Worker, type WorkerOptions } from 'node:worker_threads'
import { describe, failure } from '../common/errors.js'
import {
  connectionFailure,
  kindOf,
  lost,
  open,
  PluginConnector,
  sendOnLane,
  stockOf,
  type ExternalProfile,
  type Message,
  type PluginConnectorOptions,
  type Profile,
} from '../host/internal.js'
import { scriptPath } from './script.js'

/** The options of a plugin in a worker thread. */
export interface WorkerThreadOptions extends PluginConnectorOptions {
  /** Passed on to Node's `Worker`. */
  thread?: Pick<WorkerOptions, 'argv' | 'env' | 'execArgv' | 'resourceLimits' | 'workerData'>
}

/** A plugin in a worker thread, on the fast lane. Its profile's `url` is a path or a `file:` URL. */
export class WorkerThreadPlugin extends PluginConnector {
  declare protected options: WorkerThreadOptions
  /** @internal */
  override readonly [kindOf] = 'thread'
  #worker: Worker | undefined

  // oxlint-disable-next-line no-useless-constructor -- it widens the options
  constructor(profile: Profile & ExternalProfile, options?: WorkerThreadOptions) {
    super(profile, options)
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'WorkerThreadPlugin'
  }

  override setOptions(options: Partial<WorkerThreadOptions> = {}): void {
    super.setOptions(options)
  }

  protected connect(url: string): Promise<unknown> {
    const worker = new Worker(scriptPath(this.name, url), { ...this.options.thread, name: this.name })
    const end = (why: string, cause?: unknown) => {
      if (worker === this.#worker) this[lost](connectionFailure(this.name, this.loaded, why, cause))
    }
    this.#worker = worker
    const connection = this[open]()
    worker.on('message', (message) => worker === this.#worker && connection.inbound.deliver(message))
    worker.on('messageerror', () => connection.inbound.unreadable())
    worker.on('error', (error) => end(`its thread threw "${describe(error)}"`, error))
    worker.on('exit', (code) => end(`its thread exited with code ${code}`))
    return connection.start()
  }

  /** Terminates the thread, however busy it is. */
  protected async disconnect(): Promise<void> {
    const worker = this.#worker
    this.#worker = undefined
    await worker?.terminate()
  }

  /** @internal */
  override get [stockOf](): object {
    return WorkerThreadPlugin.prototype
  }

  protected send(message: Partial<Message>): void {
    if (sendOnLane(this, message)) return
    if (!this.#worker) throw failure('DISCONNECTED', `Plugin "${this.name}" has no thread.`)
    // oxlint-disable-next-line require-post-message-target-origin -- a thread has none
    this.#worker.postMessage(message)
  }
}
