import { failure } from '../../common/errors.js'
import { assetServices } from './assets.js'
import { packaged } from './internals.js'
import type { Script } from './options.js'
import { storageOf, storageServices } from './storage.js'

const MAX_WAITING = 10_000

type Service = (key: string, value: unknown) => unknown

/**
 * Answers a script's requests for its storage and assets. They run one at a time and only so many may
 * wait, since each can be far larger for the host than for the script.
 */
export class Services {
  readonly #services: Map<string, Service>
  #last: Promise<unknown> = Promise.resolve()
  #waiting = 0
  #waitingSize = 0

  /** `isWanted` says whether the script is still there to be answered. */
  constructor(
    private readonly script: Script,
    private readonly isWanted: () => boolean,
  ) {
    const { profile, options, limits } = script
    this.#services = new Map(
      Object.entries<Service>({
        ...storageServices(
          profile.name,
          options[packaged]?.storage ?? storageOf(['script', profile.name]),
          limits.storage,
        ),
        ...assetServices(profile.name, options.assets),
      }),
    )
  }

  /** `size` is that of the request's packet. */
  async ask(name: string, key: string, value: unknown, size: number): Promise<unknown> {
    const service = this.#services.get(name)
    if (!service) throw failure('BAD_MESSAGE', `There is no service "${name}".`)
    if (this.#waiting >= MAX_WAITING || this.#waitingSize + size > this.script.limits.memory) {
      throw failure('LIMIT_EXCEEDED', 'Too many storage and asset requests are waiting: await some first.')
    }
    this.#waiting++
    this.#waitingSize += size
    const answer = this.#last.then(async () => {
      if (!name.startsWith('assets.')) return service(key, value)
      // An asset is read without waiting, so a flood of requests would otherwise hold the host's thread.
      await new Promise((resume) => setTimeout(resume))
      return this.isWanted() ? service(key, value) : undefined
    })
    this.#last = answer.catch(() => {})
    try {
      return await answer
    } finally {
      this.#waiting--
      this.#waitingSize -= size
    }
  }

  /** Resolves when every request made so far has been served. */
  async idle(): Promise<void> {
    await this.#last
  }
}
