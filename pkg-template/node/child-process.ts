import { fork, type ChildProcess, type ForkOptions } from 'node:child_process'
import { failure } from '../common/errors.js'
import { isObject } from '../common/values.js'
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
import { LANE_VERSION } from '../wire/envelope.js'
import { guardChannel, ipcPort } from './ipc.js'
import { scriptPath } from './script.js'

/** The options of a plugin in a child process. */
export interface ChildProcessOptions extends PluginConnectorOptions {
  /** Passed on to Node's `fork`. */
  process?: Pick<ForkOptions, 'cwd' | 'env' | 'execArgv' | 'execPath' | 'gid' | 'stdio' | 'uid'> & {
    args?: string[]
  }
}

/** How long a process that has closed its channel has to exit by itself, and so to give its exit code. */
const EXIT_PATIENCE_MS = 1000

const children = new Set<ChildProcess>()
const killAll = () => children.forEach((child) => child.kill('SIGKILL'))

/** Sees that a child does not outlive the host. A busy one would never notice that its channel has closed. */
function tieToHost(child: ChildProcess): void {
  if (children.add(child).size === 1) process.on('exit', killAll)
  child.on('close', () => {
    children.delete(child)
    if (children.size === 0) process.off('exit', killAll)
  })
}

/** A plugin in a Node process of its own. Its profile's `url` is a path or a `file:` URL. */
export class ChildProcessPlugin extends PluginConnector {
  declare protected options: ChildProcessOptions
  /** @internal */
  override readonly [kindOf] = 'process'
  #child: ChildProcess | undefined

  // oxlint-disable-next-line no-useless-constructor -- it widens the options
  constructor(profile: Profile & ExternalProfile, options?: ChildProcessOptions) {
    super(profile, options)
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'ChildProcessPlugin'
  }

  override setOptions(options: Partial<ChildProcessOptions> = {}): void {
    super.setOptions(options)
  }

  protected connect(url: string): Promise<unknown> {
    const { args = [], ...options } = this.options.process ?? {}
    const child = fork(scriptPath(this.name, url), args, { ...options, serialization: 'advanced' })
    const end = (why: string, cause?: unknown) => {
      if (child === this.#child) this[lost](connectionFailure(this.name, this.loaded, why, cause))
    }
    this.#child = child
    tieToHost(child)
    const connection = this[open]()
    guardChannel(child, (error) =>
      end('it sent a message that cannot be read, such as one nested too deeply', error),
    )
    child.on('message', (data) => {
      if (child !== this.#child) return
      for (const message of connection.inbound.unbatch(data)) {
        if (child !== this.#child) return
        // No port can cross to a process, so a client accepts the lane in words, and the channel serves as its port.
        if (isObject(message) && message.lane === LANE_VERSION) message.lane = ipcPort(child)
        connection.inbound.deliver(message)
      }
    })
    child.on('error', (error) => end(`its process failed (${error.message})`, error))
    // A host that was busy meanwhile must first get to hear of an exit, which timers come before.
    const giveUp = () => setImmediate(end, 'its process closed the channel')
    child.on('disconnect', () => setTimeout(giveUp, EXIT_PATIENCE_MS).unref())
    // Unlike `exit`, this comes after the last message.
    child.on('close', (code, signal) =>
      end(signal ? `its process was killed by ${signal}` : `its process exited with code ${code}`),
    )
    return connection.start()
  }

  /** Kills the process, however busy it is, and waits until it is gone. */
  protected async disconnect(): Promise<void> {
    const child = this.#child
    this.#child = undefined
    if (child?.pid && child.kill('SIGKILL')) await new Promise((resolve) => child.once('exit', resolve))
  }

  /** @internal */
  override get [stockOf](): object {
    return ChildProcessPlugin.prototype
  }

  protected send(message: Partial<Message>): void {
    if (sendOnLane(this, message)) return
    if (!this.#child) throw failure('DISCONNECTED', `Plugin "${this.name}" has no process.`)
    // oxlint-disable-next-line require-post-message-target-origin -- a process has none
    ipcPort(this.#child).postMessage(message)
  }
}
