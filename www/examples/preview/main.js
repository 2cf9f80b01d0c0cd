// A frame on Remix's published client, which also applies the host's theme.
import { createClient } from '@remixproject/plugin-webview'
import DOMPurify from 'dompurify'
import { marked } from 'marked'

const client = createClient()
const [article, save, note] = ['article', 'button', '.note'].map((query) => document.querySelector(query))
let latest = 0

async function show() {
  const run = ++latest
  const path = await client.call('fileManager', 'getCurrentFile').catch(() => '')
  const isMarkdown = path.endsWith('.md')
  const text = isMarkdown ? await client.call('fileManager', 'readFile', path) : ''
  if (run !== latest) return
  article.innerHTML = DOMPurify.sanitize(marked.parse(text))
  // A link that was followed in this frame would replace the plugin.
  for (const link of article.querySelectorAll('a')) link.target = '_blank'
  note.textContent = isMarkdown ? '' : 'Open a Markdown file to see it here.'
  save.hidden = !isMarkdown
  save.onclick = () => saveAs(path.replace(/md$/, 'html'))
}

// The host asks the user before it lets a plugin write.
async function saveAs(path) {
  note.textContent = await client.call('fileManager', 'writeFile', path, article.innerHTML).then(
    () => `Saved ${path}.`,
    (error) => error.message,
  )
}

client.onload(() => {
  for (const event of ['currentFileChanged', 'fileSaved', 'noFileSelected'])
    client.on('fileManager', event, show)
  show()
})
