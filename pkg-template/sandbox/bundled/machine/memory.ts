const PAGE = 65536
/** What the QuickJS module declares that it starts with: 16 MiB. */
const INITIAL_PAGES = 256

/** All the memory of one instance. QuickJS's own limit bounds a single allocation, not the total. */
export class CappedMemory extends WebAssembly.Memory {
  /** Whether the last attempt to grow failed. The allocator retries with less before it gives up. */
  exhausted = false
  /** By how many bytes it may still grow. */
  room: number
  onGrowth?: () => void
  #mayGrow = true

  constructor(readonly limit: number) {
    super({ initial: INITIAL_PAGES, maximum: Math.floor(limit / PAGE) })
    this.room = limit - INITIAL_PAGES * PAGE
  }

  override grow(pages: number): number {
    if (!this.#mayGrow) throw new RangeError('This allocation is only a trial.')
    this.exhausted = true
    const before = super.grow(pages)
    this.exhausted = false
    this.room -= pages * PAGE
    this.onGrowth?.()
    return before
  }

  /** Runs an allocation that may fail without counting against the script. */
  withoutGrowth(allocate: () => number): number {
    this.#mayGrow = false
    const block = allocate()
    this.#mayGrow = true
    return block
  }
}
