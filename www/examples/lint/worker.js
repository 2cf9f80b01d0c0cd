// A worker plugin: it has no view, and draws in the editor and the status bar.
import { createClient } from 'mortise-engine/client'

const MAX_SHOWN = 200
const rulesFor = (maxLength) => [
  { pattern: /\b(TODO|FIXME)\b/, type: 'info', text: 'This task is still open.' },
  { pattern: /(?<=\S)[ \t]+$/, type: 'warning', text: 'The line ends in white space.' },
  {
    pattern: new RegExp(`(?<=^.{${maxLength}}).`),
    type: 'warning',
    text: `The line is longer than ${maxLength} characters.`,
  },
  { pattern: /\btx\.origin\b/, type: 'warning', text: 'Use msg.sender to tell who is calling.' },
]

const client = createClient()

async function lint() {
  // Added by its URL alone, it has no declaration, and so no settings.
  const rules = rulesFor(await client.call('settings', 'get', 'maxLength').catch(() => 120))
  const path = await client.call('fileManager', 'getCurrentFile').catch(() => undefined)
  if (!path) return client.emit('statusChanged', { key: 'none' })
  const lines = (await client.call('fileManager', 'readFile', path)).split(/\r?\n/)
  const findings = lines.flatMap((line, row) =>
    rules
      .map(({ pattern, type, text }) => ({ row, column: line.search(pattern), type, text }))
      .filter(({ column }) => column >= 0),
  )
  await Promise.all([
    client.call('editor', 'clearAnnotations'),
    ...findings.slice(0, MAX_SHOWN).map((finding) => client.call('editor', 'addAnnotation', finding, path)),
  ])
  const { length } = findings
  const title = `${length || 'No'} finding${length === 1 ? '' : 's'}`
  client.emit('statusChanged', { key: length, type: length ? 'warning' : 'success', title })
}

for (const event of ['currentFileChanged', 'fileSaved', 'noFileSelected'])
  client.on('fileManager', event, lint)
client.on('settings', 'changed', lint)
client.onload(lint)
