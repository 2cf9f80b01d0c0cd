import { failure } from '../common/errors.js'

/** What `usePluginApi` needs of a plugin. A `Plugin` in the page and a connected client both have it. */
export interface PluginPort {
  /** Calls a method of another plugin. */
  call(name: any, method: any, ...args: any[]): Promise<any>
  /** Listens to an event of another plugin. */
  on(name: any, event: any, listener: any): unknown
  /** Stops listening to it. */
  off(name: any, event: any): unknown
}

/** Settings of one plugin's `$eventbus` and `$store`. */
export interface PluginApiOptions {
  /** The local events that may be emitted and heard. `*` stands for any text. Default: all. */
  events?: readonly string[]
  /** How long `once` waits, in milliseconds. `Infinity` never gives up. Default: 5000. */
  onceTimeout?: number
  /** Gets the failures that no caller awaits, such as a listener's throw. Default: `console.error`. */
  onError?: (error: unknown) => void
}

/** What the parts of one plugin's API share. */
export class Session {
  /** Whether the API has been disposed of. */
  ended = false
  /** Whether its plugin has stopped. The engine has then cleaned up, and takes no more requests. */
  stopped = false

  constructor(
    readonly port: PluginPort,
    readonly options: PluginApiOptions,
  ) {}

  /** Refuses to start anything after the end, since nothing would clean it up. */
  checkLive(): void {
    if (this.ended) {
      throw failure('DISPOSED', 'This plugin API has ended: call usePluginApi again after each activation.')
    }
  }

  /** Hands over a failure that no caller awaits. */
  readonly report = (error: unknown): void => {
    if (this.options.onError) this.options.onError(error)
    else console.error(error)
  }

  /** Runs a listener so that its throw, or its rejection, reaches no other. */
  shield(listener: () => unknown): void {
    try {
      const result = listener()
      if (result instanceof Promise) result.catch(this.report)
    } catch (error) {
      this.report(error)
    }
  }
}
