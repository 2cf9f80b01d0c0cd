import { checkAddress } from './domains.js'
import { receive, send, type Incoming, type Outgoing, type Transport } from './exchange.js'

const REDIRECTS = [301, 302, 303, 307, 308]
const MAX_REDIRECTS = 20

/** The request that a redirect asks for, by the rules of a browser. */
function redirect(request: Outgoing, status: number, target: URL): Outgoing {
  const method = request.method.toUpperCase()
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST'
  const leavesOrigin = target.origin !== new URL(request.url).origin
  const headers = request.headers.filter(
    ([name]) =>
      !(becomesGet && /^content-/i.test(name)) && !(leavesOrigin && /authorization$|^cookie$/i.test(name)),
  )
  return { ...request, ...(becomesGet && { method: 'GET', body: undefined }), url: target.href, headers }
}

/** Requests from Node, which can see each redirect before it follows it. */
export class DirectTransport implements Transport {
  readonly #network: string[]

  constructor(
    network: string[],
    private readonly maxSize: number,
  ) {
    // No CORS protects the servers near this machine, so "any website" would mean far more than in a browser.
    this.#network = network.filter((domain) => domain !== '*')
  }

  async send(first: Outgoing, signal: AbortSignal): Promise<Incoming> {
    let request = first
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      checkAddress(new URL(request.url), this.#network)
      const response = await send(request, signal, 'manual')
      const location = REDIRECTS.includes(response.status) && response.headers.get('location')
      if (!location) return { ...(await receive(response, this.maxSize)), redirected: hops > 0 }
      await response.body?.cancel()
      request = redirect(request, response.status, new URL(location, request.url))
    }
    throw new Error(`it was redirected more than ${MAX_REDIRECTS} times`)
  }
}
