// A socket plugin: it runs in Node, on Remix's published client. The workbench's server hands it each
// connection. To serve it yourself: `new WebSocketServer({ port }).on('connection', accept)`.
import { createHash } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { createClient } from '@remixproject/plugin-ws'

export default function accept(socket) {
  const client = createClient(socket)

  async function measure() {
    try {
      const text = await client.call(
        'fileManager',
        'readFile',
        await client.call('fileManager', 'getCurrentFile'),
      )
      const digest = createHash('sha256').update(text).digest('hex')
      const title = `${digest.slice(0, 12)}, ${gzipSync(text).length} bytes gzipped`
      client.emit('statusChanged', { key: 'succeed', type: 'info', title })
    } catch {
      client.emit('statusChanged', { key: 'none' })
    }
  }

  client.onload(() => {
    for (const event of ['currentFileChanged', 'fileSaved', 'noFileSelected']) {
      client.on('fileManager', event, measure)
    }
    measure()
  })
}
