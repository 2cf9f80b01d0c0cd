import type { ScriptApi } from 'mortise-engine/sandbox'
import type { Ide, Own } from './api.js'
import { countWords } from './words.js'

declare const mortise: ScriptApi<Own, Ide>

mortise.expose({
  /** Counts the words of the open file. */
  async count() {
    const path = await mortise.call('fileManager', 'getCurrentFile')
    const text = await mortise.call('fileManager', 'readFile', path)
    const count = countWords(text, await mortise.call('settings', 'get', 'minLength'))
    mortise.emit('counted', count)
    return count
  },
})
