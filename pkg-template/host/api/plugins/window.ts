import { recordOf } from '../../records/keys.js'
import type { Untyped } from '../../types/api.js'
import type { PluginOptions } from '../../types/options.js'
import { Plugin } from '../plugin.js'

const DIALOGS = ['prompt', 'confirm', 'alert']

/** The `window` plugin, which gives sandboxed plugins the browser's three dialogs. Clocks stop while one is open. */
export class WindowPlugin extends Plugin {
  constructor(options: PluginOptions = {}) {
    super({ name: 'window', methods: [...DIALOGS] })
    this.setOptions({ queueTimeout: 60_000, ...options })
  }

  /** A subclass's dialogs may be asynchronous, and wait for a person all the same. */
  protected override callPluginMethod(key: string, args: Untyped[]): Untyped {
    const run = () => super.callPluginMethod(key, args)
    return this[recordOf] && DIALOGS.includes(key) ? this.waitForUser(run) : run()
  }

  /** Asks for a line of text. Gives `null` if the person declines. */
  async prompt(message?: string): Promise<string> {
    return window.prompt(message) as string
  }

  /** Asks for a yes or a no. */
  async confirm(message: string): Promise<boolean> {
    return window.confirm(message)
  }

  /** Shows a message. */
  async alert(message: string, _actions?: string[]): Promise<void> {
    window.alert(message)
  }
}
