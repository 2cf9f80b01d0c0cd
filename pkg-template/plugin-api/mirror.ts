import type { Session } from './port.js'
import { isSame } from './values.js'
import { changedEvent, type Update, type WirePath, type WriteMode } from './wire.js'

/** The latest value of one watched path. */
export interface Cell {
  value: unknown
  ready: Promise<void>
  /** Whether the host refused the watch, or could not be reached. */
  failed: boolean
  readonly subscribers: Set<() => void>
}

/** A plugin's copy of the paths that it watches, kept up to date by the host's `StorePlugin`. */
export class Mirror {
  /** The plugin's name, known before any value is. */
  name?: string
  readonly #cells = new Map<string, Cell>()
  #opening?: Promise<string>
  #pulling = false
  #stale = false

  constructor(private readonly session: Session) {}

  /** Connects, once, and gives the plugin's name. Every request waits here, which keeps them in order. */
  async open(): Promise<string> {
    this.session.checkLive()
    return (this.#opening ??= this.#connect().catch((error) => {
      this.#opening = undefined
      throw error
    }))
  }

  /** Whether the API has been disposed of. */
  get ended(): boolean {
    return this.session.ended
  }

  /** The cell of a path given as JSON text. It is watched from now on; `retry` asks again after a failure. */
  watch(key: string, retry = false): Cell {
    const known = this.#cells.get(key)
    if (known && !(retry && known.failed)) return known
    this.session.checkLive()
    const attempt = { ready: this.#request('watch', JSON.parse(key)), failed: false }
    const cell: Cell = Object.assign(
      known ?? { value: undefined, subscribers: new Set<() => void>() },
      attempt,
    )
    cell.ready.catch((error) => {
      cell.failed = true
      this.#report(error)
    })
    this.#cells.set(key, cell)
    return cell
  }

  /** Stops watching a path, unless it still has a subscriber. */
  release(key: string): void {
    if (this.#cells.get(key)?.subscribers.size !== 0) return
    this.#cells.delete(key)
    this.#request('unwatch', JSON.parse(key)).catch(this.#report)
  }

  /** Changes the state. This plugin's cells show the change by the time it resolves. */
  write(mode: WriteMode, path: WirePath, value: unknown): Promise<void> {
    return this.#request('write', mode, path, value)
  }

  /** Forgets every cell. */
  close(): void {
    this.#cells.clear()
    if (this.name === undefined || this.session.stopped) return
    this.session.port.off('store', changedEvent(this.name))
    // It can fail only if the plugin or the store is stopping, which ends the watches too.
    this.session.port.call('store', 'close').catch(() => {})
  }

  async #connect(): Promise<string> {
    const name: string = await this.session.port.call('store', 'open')
    this.session.checkLive()
    this.session.port.on('store', changedEvent(name), () => void this.#pull())
    return (this.name = name)
  }

  /** However many changes come while one pull is under way, one more fetches them all. */
  async #pull(): Promise<void> {
    this.#stale = true
    if (this.#pulling) return
    this.#pulling = true
    while (this.#stale) {
      this.#stale = false
      await this.#request('pull').catch(this.#report)
    }
    this.#pulling = false
  }

  async #request(method: string, ...args: unknown[]): Promise<void> {
    await this.open()
    this.session.checkLive()
    const updates: Update[] = await this.session.port.call('store', method, ...args)
    // All values change before any subscriber runs, so that none sees half of a change.
    const changed: Cell[] = []
    for (const [key, value] of updates) {
      const cell = this.#cells.get(key)
      if (!cell || isSame(cell.value, value)) continue
      cell.value = value
      changed.push(cell)
    }
    for (const { subscribers } of changed) {
      for (const subscriber of Array.from(subscribers)) {
        if (subscribers.has(subscriber) && !this.session.ended) this.session.shield(subscriber)
      }
    }
  }

  /** A background request that the plugin's end cuts short is no fault. */
  readonly #report = (error: unknown): void => {
    if (!this.session.ended) this.session.report(error)
  }
}
