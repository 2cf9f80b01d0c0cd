// News and turns between the tabs of one origin. Without IndexedDB, as in Node, tabs share nothing.
import { failure } from '../common/errors.js'

/** How long a tab waits for its turn, in milliseconds. */
const PATIENCE = 30_000

const isShared = () => 'indexedDB' in globalThis

/** Carries news of one database to and from its other users, in this tab or another. */
export class OtherTabs<News> {
  readonly #name: string
  #listening?: BroadcastChannel & { unref?(): void }

  constructor(database: string) {
    this.#name = `mortise/${database}`
  }

  /** Hears what the others tell. A second listener replaces the first. */
  listen(hear: (news: News) => void): void {
    if (!isShared()) return
    this.#listening ??= new BroadcastChannel(this.#name)
    this.#listening.onmessage = ({ data }) => hear(data)
    // In Node with a stand-in for IndexedDB, as in a host's tests, the channel would keep the process alive.
    this.#listening.unref?.()
  }

  stopListening(): void {
    this.#listening?.close()
    this.#listening = undefined
  }

  tell(news: News): void {
    if (!isShared()) return
    // A channel does not hear itself.
    const channel = this.#listening ?? new BroadcastChannel(this.#name)
    // oxlint-disable-next-line require-post-message-target-origin -- a channel has none
    channel.postMessage(news)
    if (channel !== this.#listening) channel.close()
  }
}

/** Runs `work` while no other tab holds the lock `name`. `what` names the thing that it guards, for the user. */
export async function withLock<T>(name: string, what: string, work: () => Promise<T>): Promise<T> {
  if (!isShared() || !globalThis.navigator?.locks) return work()
  const signal = AbortSignal.timeout(PATIENCE)
  try {
    return await navigator.locks.request(`mortise/${name}`, { signal }, work)
  } catch (error) {
    if (!signal.aborted || error !== signal.reason) throw error
    throw failure('TIMEOUT', `Another tab is changing ${what}, and has not finished: close that tab.`)
  }
}
