import { Plugin } from '../plugin.js'
import type { PluginOptions } from '../types/options.js'

/** The `window` plugin, which gives sandboxed plugins the browser's three dialogs. A call may take a minute. */
export class WindowPlugin extends Plugin {
  constructor(options: PluginOptions = {}) {
    super({ name: 'window', methods: ['prompt', 'confirm', 'alert'] })
    this.setOptions({ queueTimeout: 60_000, ...options })
  }

  /** Asks for a line of text. Gives `null` if the person declines. */
  async prompt(message?: string): Promise<string> {
    return window.prompt(message)!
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
