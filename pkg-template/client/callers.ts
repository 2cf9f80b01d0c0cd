import { UNKNOWN_CALLER } from '../wire/envelope.js'

/** A call that the plugin is serving. */
export class PluginRequest {
  /** The calling plugin, or `'(unknown)'` after an `await` while calls from different plugins overlap. */
  declare from: string
  /** The name that was called, with the service after a dot. */
  declare path?: string
  #controller?: AbortController

  constructor(from: string, path?: string) {
    this.from = from
    this.path = path
  }

  /** Fires when the caller cancels, times out or leaves the stream. Read it before the first `await`. */
  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal
  }

  /** @internal */
  abort(): void {
    ;(this.#controller ??= new AbortController()).abort()
  }
}

/** Knows on whose behalf the plugin's code runs, and says so when it cannot know. */
export class Callers {
  readonly #running = new Set<PluginRequest>()
  /** The request whose code is on the stack right now. */
  #entered?: PluginRequest

  /** After an `await`, the running code may belong to any call that has not settled. */
  get current(): PluginRequest | undefined {
    if (this.#entered) return this.#entered
    const [first, ...others] = this.#running
    if (!others.length) return first
    return new PluginRequest(others.every(({ from }) => from === first.from) ? first.from : UNKNOWN_CALLER)
  }

  /** Runs `step` on behalf of `request`, which counts as running until `leave`. */
  enter<T>(request: PluginRequest, step: () => T): T {
    this.#running.add(request)
    this.#entered = request
    try {
      return step()
    } finally {
      this.#entered = undefined
    }
  }

  /** The request's method has ended, or the host vouches that it will do nothing more. */
  leave(request: PluginRequest | undefined): void {
    if (request) this.#running.delete(request)
  }

  /** Runs `step` on behalf of `request`, until its promise settles. */
  async run<T>(request: PluginRequest, step: () => T): Promise<Awaited<T>> {
    try {
      return await this.enter(request, step)
    } finally {
      this.leave(request)
    }
  }
}
