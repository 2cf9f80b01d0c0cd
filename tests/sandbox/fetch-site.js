// A server for the tests of `fetch`, and a script that uses it.
import { text } from 'node:stream/consumers'
import { serve } from '../support/server.js'

/** `get` gives the parts of an answer, or the error. */
export const FETCHER = `mortise.expose({
  run: (source) => (0, eval)(source),
  get: (...args) => fetch(...args).then(
    async (response) => ({ status: response.status, redirected: response.redirected, text: await response.text() }),
    (error) => ({ code: error.code, message: error.message, isTypeError: error instanceof TypeError }),
  ),
})`

/** `requests` lists the host and path of each request, and `hanging` holds the answers that are still open. */
export async function serveFetches() {
  const requests = []
  const hanging = new Set()
  const server = await serve({
    '/data': 'dätä',
    '/large': Buffer.alloc(4 * 1024 * 1024 + 1),
    '/echo': async (request, response) => {
      const { cookie, referer, origin, 'content-type': type } = request.headers
      response.end(
        JSON.stringify({ method: request.method, body: await text(request), type, cookie, referer, origin }),
      )
    },
    '/redirect': (request, response) =>
      response.writeHead(302, { location: new URL(request.url, server.origin).searchParams.get('to') }).end(),
    '/hang': (_, response) => hanging.add(response.on('close', () => hanging.delete(response))),
  })
  server.http.on('request', ({ headers, url }) => requests.push(`http://${headers.host}${url}`))
  return { ...server, requests, hanging }
}
