import { existsSync, realpathSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { extname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { WebSocketServer } from 'ws'
import { bundleWorkbench } from './bundle.js'
import { Examples } from './examples.js'
import { listen } from './listen.js'
import { watchExamples } from './watch.js'

const TYPES = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.ts': 'text/javascript; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
}

const here = (path) => fileURLToPath(new URL(path, import.meta.url))

function pathOf(request) {
  const path = decodeURIComponent(new URL(request.url, 'http://localhost').pathname)
  return path.endsWith('/') ? `${path}index.html` : path
}

function send(response, status, body, extension = '.txt') {
  const type = TYPES[extension] ?? 'application/octet-stream'
  response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store' }).end(body)
}

/**
 * Serves the workbench at `localhost` and the example plugins at `127.0.0.1`. The two are different
 * sites, so the browser keeps the plugins as far from the workbench as a stranger's would be.
 */
export async function startWorkbench({ port: firstPort, examples: folder = here('../examples') }) {
  if (!existsSync(folder)) throw new Error(`There is no folder ${folder}.`)
  const built = await bundleWorkbench()
  const examples = new Examples(realpathSync(folder))
  const servers = await listen(firstPort)
  const { port } = servers[0].address()
  const { origin, host } = new URL(`http://localhost:${port}`)
  const { origin: pluginOrigin, host: pluginHost } = new URL(`http://127.0.0.1:${port}`)

  const sockets = new WebSocketServer({ noServer: true })
  const pages = new Set()
  const tellPages = (news) => pages.forEach((page) => page.send(JSON.stringify(news)))

  function reportFailure(path, error) {
    // The message may quote a request or a plugin's source, whose control characters a terminal would obey.
    const failed = `${path}: ${error.message}`.replace(/[^\P{Cc}\t\n]/gu, '\ufffd')
    console.error(failed)
    tellPages({ failed })
  }

  async function workbenchFile(path) {
    if (path === '/index.html' || path === '/icon.svg') return readFile(here(`..${path}`))
    if (path === '/examples.json') return JSON.stringify({ pluginOrigin, ...(await examples.list()) })
    if (path.endsWith('.zip')) return examples.zip(path)
    if (path !== '/soljson.js') return built.get(path)
    // The compiler is a classic script that leaves itself in the variable `Module`.
    return `${await readFile(here('../../node_modules/solc/soljson.js'), 'utf8')}\nexport default Module`
  }

  async function respond(request, response) {
    const forPlugin = request.headers.host === pluginHost
    if (!forPlugin && request.headers.host !== host) return send(response, 421, `Open ${origin}/`)
    // Workers and isolated frames have no origin that could be named here.
    if (forPlugin) response.setHeader('access-control-allow-origin', '*')
    const path = pathOf(request)
    if (forPlugin && path === '/index.html') return response.writeHead(302, { location: origin }).end()
    const body = await (forPlugin ? examples.read(path) : workbenchFile(path))
    if (body === undefined) send(response, 404, `There is no ${path} here.`)
    else send(response, 200, body, extname(path))
  }

  async function accept(socket, request) {
    if (request.url === '/changes') {
      pages.add(socket.on('close', () => pages.delete(socket)))
    } else {
      // The host's handshake must wait for the plugin that is to answer it.
      socket.pause()
      await examples.connect(pathOf(request), socket).finally(() => socket.resume())
    }
  }

  for (const server of servers) {
    server.on('request', (request, response) =>
      respond(request, response).catch((error) => {
        reportFailure(request.url, error)
        send(response, 500, error.message)
      }),
    )
    server.on('upgrade', (request, stream, head) => {
      // Any web page may open a socket to loopback. Only the workbench is answered.
      if (request.headers.origin !== origin) return stream.destroy()
      sockets.handleUpgrade(request, stream, head, (socket) => {
        socket.on('error', (error) => reportFailure(request.url, error))
        accept(socket, request).catch((error) => {
          reportFailure(request.url, error)
          socket.close(1011)
        })
      })
    })
  }

  const stopWatching = await watchExamples(examples.folder, (changed) => tellPages({ changed }))

  async function close() {
    for (const socket of sockets.clients) socket.terminate()
    for (const server of servers) server.close().closeAllConnections()
    await stopWatching()
  }
  return { port, origin, pluginOrigin, close }
}
