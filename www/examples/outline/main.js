// A frame on Mortise's own client, which talks to the host over a private port.
import { createClient } from 'mortise-engine/client'
import { forwardKeys } from 'mortise-engine/client/keys'
import { followTheme } from 'mortise-engine/client/theme'

const HEADING = /^()(#+) (.+)/
const DEFINITION = /^(\s*)(?:\w+ )*?(contract|interface|library|class|struct|event|modifier|function) (\w+)/

const client = createClient()
let compiled = {}

function selectorOf(path, name) {
  const methods = Object.values(compiled[path] ?? {}).flatMap(({ evm }) =>
    Object.entries(evm.methodIdentifiers),
  )
  const method = methods.find(([signature]) => signature.startsWith(`${name}(`))
  return method ? `0x${method[1]}` : ''
}

async function show() {
  const path = await client.call('fileManager', 'getCurrentFile').catch(() => '')
  const text = path && (await client.call('fileManager', 'readFile', path))
  const entries = text.split('\n').flatMap((line, row) => {
    const [, indent, kind, name] = line.match(path.endsWith('.md') ? HEADING : DEFINITION) ?? []
    if (!name) return []
    const button = document.querySelector('template').content.firstElementChild.cloneNode(true)
    for (const [at, part] of [kind, name, selectorOf(path, name)].entries()) button.children[at].append(part)
    button.style.paddingLeft = `${8 + 4 * indent.length}px`
    button.onclick = () => client.call('editor', 'gotoLine', row, indent.length)
    return [button]
  })
  document.querySelector('nav').replaceChildren(...entries)
  document.querySelector('p').hidden = entries.length > 0
}

client.on('solidity', 'compilationFinished', (file, source, language, { contracts = {} }) => {
  compiled = contracts
  show()
})
for (const event of ['currentFileChanged', 'fileSaved', 'noFileSelected'])
  client.on('fileManager', event, show)
followTheme(client)
forwardKeys(client)
show()
