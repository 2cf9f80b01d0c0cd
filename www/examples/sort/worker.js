// A command. plugin.json declares its title, key, menus and settings, so this file loads only when it is run.
import { createClient, PluginClient } from 'mortise-engine/client'

class Sort extends PluginClient {
  methods = ['lines']

  /** A menu gives the file that it was opened on. The palette and the key give none. */
  async lines(clicked) {
    const path = clicked ?? (await this.call('fileManager', 'getCurrentFile'))
    const text = await this.call('fileManager', 'readFile', path)
    const [order, unique] = await Promise.all(
      ['order', 'unique'].map((key) => this.call('settings', 'get', key)),
    )
    const lines = text.replace(/\r?\n$/, '').split(/\r?\n/)
    const sorted = (unique ? [...new Set(lines)] : lines).toSorted((a, b) => a.localeCompare(b))
    if (order === 'descending') sorted.reverse()
    await this.call('fileManager', 'writeFile', path, `${sorted.join('\n')}\n`)
  }
}

createClient(new Sort())
