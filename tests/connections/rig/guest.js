import { until } from '../../support/index.js'

const parsed = (message) => (typeof message === 'string' ? JSON.parse(message) : message)

/** The plugin's end of a connection, wherever it runs. */
export class Guest {
  #remote

  constructor(remote) {
    this.#remote = remote
  }

  get closed() {
    return this.#remote.closed
  }

  /** Calls `task({ client, extension, inbox, post }, ...args)` in the guest. */
  run(task, ...args) {
    return this.#remote.run(task, ...args)
  }

  until(condition, ...args) {
    return until(() => this.run(condition, ...args), { what: String(condition) })
  }

  /** Calls through the published client. */
  call(...call) {
    return this.run(({ client }, call) => client.call(...call), call)
  }

  /** Subscribes through the published client. */
  hear(...subscription) {
    return this.run(({ client }, subscription) => client.hear(...subscription), subscription)
  }

  /** The events heard so far. A round trip first flushes those that are on their way. */
  async heard() {
    await this.call('files', 'echo')
    return this.run(({ client }) => client.heard)
  }

  /** Sends messages as they are, past any client. */
  post(...messages) {
    return this.run(({ post }, messages) => messages.forEach((message) => post(message)), messages)
  }

  /** Every message received so far, as it came. */
  inbox() {
    return this.run(({ inbox }) => inbox)
  }

  /** Every envelope received so far with this action, parsed if it came as text. */
  async received(action) {
    return (await this.inbox()).map(parsed).filter((message) => message.action === action)
  }

  /** Waits for the response with this id. */
  response(id) {
    const find = async () => (await this.received('response')).find((message) => message.id === id)
    return until(find, { what: `the response to ${id}` })
  }
}
