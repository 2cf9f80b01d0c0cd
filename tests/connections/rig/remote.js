import { WebSocketServer } from 'ws'
import { until } from '../../support/index.js'

/** A page, frame or worker that obeys the test (see fixtures/control.js). */
export class Remote {
  #socket
  #pending = new Map()
  #lastId = 0
  closed = false

  constructor(socket) {
    this.#socket = socket
    socket.on('message', (data) => {
      const { id, value, failure } = JSON.parse(data)
      const { resolve, reject } = this.#pending.get(id)
      this.#pending.delete(id)
      if (failure) reject(Object.assign(new Error(failure.message), { code: failure.code }))
      else resolve(value)
    })
    socket.on('error', () => socket.terminate())
    socket.on('close', () => {
      this.closed = true
      for (const { reject } of this.#pending.values()) reject(new Error('The page or worker has gone.'))
    })
  }

  /** Calls `task(scope, ...args)` over there. It closes over nothing; arguments and result are JSON. */
  run(task, ...args) {
    if (this.closed) return Promise.reject(new Error('The page or worker has gone.'))
    const id = ++this.#lastId
    this.#socket.send(JSON.stringify({ id, source: String(task), args }))
    return new Promise((resolve, reject) => this.#pending.set(id, { resolve, reject }))
  }
}

/** Accepts remotes on `http`, and gives a function that waits for the next one with `?id=` in its URL. */
export function acceptRemotes(http) {
  const arrivals = []
  new WebSocketServer({ server: http, path: '/control' }).on('connection', (socket, request) => {
    const id = new URLSearchParams(request.url.split('?')[1]).get('id')
    arrivals.push({ id, remote: new Remote(socket) })
  })
  return async (id) => {
    const arrival = await until(() => arrivals.find((each) => each.id === id), { what: `${id} to load` })
    arrivals.splice(arrivals.indexOf(arrival), 1)
    return arrival.remote
  }
}
