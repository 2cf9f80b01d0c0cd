import { PluginClient } from 'mortise-engine/client'
import type { Ide, Own } from './api.js'
import { countWords } from './words.js'

export class WordCounter extends PluginClient<Own, Ide> {
  methods = ['count']

  /** Counts the words of the open file. */
  async count(): Promise<number> {
    const path = await this.call('fileManager', 'getCurrentFile')
    const text = await this.call('fileManager', 'readFile', path)
    const count = countWords(text, await this.call('settings', 'get', 'minLength'))
    this.emit('counted', count)
    return count
  }
}
