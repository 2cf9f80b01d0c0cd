import type { Eventbus } from '../eventbus/eventbus.js'
import { EventbusProxy } from '../eventbus/proxy.js'
import type { Deadline } from './deadline.js'
import type { PluginEntry, Runner } from './entry.js'
import type { PluginEventData } from './invocation.js'

/**
 * Calls the hooks of a module that has no engine. A private engine cannot stand in for this: it would call them a
 * microtask later, and TyphonJS programs use a module's events as soon as `add` has returned its promise.
 */
export class DirectRunner implements Runner {
  /** The load that counts, until it is undone or given up. */
  #load: Promise<void> | undefined

  constructor(
    private readonly entry: PluginEntry,
    private readonly deadline: Deadline,
  ) {}

  async start(): Promise<void> {
    const load = (this.#load = this.entry.load())
    try {
      await this.deadline.bound(load, `onPluginLoad of "${this.entry.name}"`)
    } catch (error) {
      if (this.#load === load) this.#load = undefined
      if (!this.#load) this.entry.clear()
      // As in an engine, a hook that succeeds too late gets the chance to undo what it has set up.
      load.then(() => (this.#load ? undefined : this.stop())).catch(() => {})
      throw error
    }
  }

  async stop(): Promise<PluginEventData> {
    this.#load = undefined
    try {
      return await this.deadline.bound(this.entry.unload(), `onPluginUnload of "${this.entry.name}"`)
    } catch (error) {
      if (!this.#load) this.entry.clear()
      throw error
    }
  }

  leave(): Promise<unknown> {
    return this.stop()
  }

  proxyOf(eventbus: Eventbus): EventbusProxy {
    return new EventbusProxy(eventbus)
  }
}
