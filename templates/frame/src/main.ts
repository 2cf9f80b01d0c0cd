import { createClient } from 'mortise-engine/client'
import { followTheme } from 'mortise-engine/client/theme'
import { WordCounter } from './plugin.js'

const button = document.querySelector('button')
const output = document.querySelector('output')
if (!button || !output) throw new Error('index.html needs a button and an output.')

const plugin = createClient(new WordCounter())
void followTheme(plugin)

button.addEventListener('click', async () => {
  try {
    output.textContent = `Words: ${await plugin.count()}`
  } catch (error) {
    output.textContent = error instanceof Error ? error.message : String(error)
  }
})
