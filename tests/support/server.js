import { once } from 'node:events'
import { createServer } from 'node:http'
import { extname } from 'node:path'

const contentTypes = {
  '': 'text/html; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
}

/**
 * Serves `files` from memory on a free port, under two names that browsers take for different sites:
 * `origin` (localhost) and `otherOrigin` (127.0.0.1).
 *
 * `files` maps a path to text, bytes, a promise of either, or a `(request, response)` handler. It is read
 * at each request, so a test may add to it. Every answer allows any origin, as opaque frames need.
 */
export async function serve(files = {}) {
  await Promise.all(Object.values(files))
  const http = createServer(async (request, response) => {
    const [path] = request.url.split('?')
    const content = await files[path]
    response.setHeader('access-control-allow-origin', '*')
    response.setHeader('cache-control', 'no-store')
    response.setHeader('content-type', contentTypes[extname(path)] ?? 'application/octet-stream')
    if (typeof content === 'function') return content(request, response)
    response.statusCode = content === undefined ? 404 : 200
    response.end(content)
  })
  await once(http.listen(0, '127.0.0.1'), 'listening')
  const { port } = http.address()
  return {
    files,
    http,
    port,
    origin: `http://localhost:${port}`,
    otherOrigin: `http://127.0.0.1:${port}`,
    close() {
      http.close()
      http.closeAllConnections()
    },
  }
}
