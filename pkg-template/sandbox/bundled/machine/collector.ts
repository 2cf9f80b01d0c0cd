import type { QuickJSContext, QuickJSRuntime } from 'quickjs-emscripten-core'
import type { CappedMemory } from './memory.js'

/** The value that a new runtime has in `JSRuntime.malloc_gc_threshold`. */
const FIRST_THRESHOLD = 256 * 1024
/** That field is among the first words of the structure. */
const WORDS_SEARCHED = 128
const LEAST_RESERVE = 64 * 1024

/**
 * Has QuickJS collect cyclic garbage in time. Its wasm build counts allocations and not their sizes, so a
 * few dead closures that hold large strings would fill the memory before it looked. The library has no call
 * for this, so the threshold is lowered in place; QuickJS then collects as it makes its next object.
 */
export class Collector {
  readonly #threshold: number
  /** Garbage is collected once a block of this size no longer fits. */
  #reserve: number

  /** `runtime` must not have run anything yet. */
  constructor(
    private readonly runtime: QuickJSRuntime,
    private readonly memory: CappedMemory,
  ) {
    const start = runtime['rt'].value
    const word = new Uint32Array(memory.buffer, start, WORDS_SEARCHED).indexOf(FIRST_THRESHOLD)
    if (word < 0) throw new Error('This build of QuickJS keeps its collection threshold elsewhere.')
    this.#threshold = start + word * 4
    this.#reserve = memory.limit >>> 2
    memory.onGrowth = () => this.#request()
  }

  /** Collects if memory is running short. */
  afterTurn(vm: QuickJSContext): void {
    if (this.#fits(this.#reserve)) return
    this.#request()
    vm.newObject().dispose()
    // Half of what is free at most, so that a script with much live data is not collected on every turn.
    this.#reserve = this.memory.limit >>> 2
    while (this.#reserve > LEAST_RESERVE && !this.#fits(2 * this.#reserve)) this.#reserve >>>= 1
  }

  #request(): void {
    new Uint32Array(this.memory.buffer, this.#threshold, 1)[0] = 0
  }

  #fits(bytes: number): boolean {
    if (this.memory.room >= bytes) return true
    const { _malloc: malloc, _free: free } = this.runtime['module']
    const block = this.memory.withoutGrowth(() => malloc(bytes))
    free(block)
    return block !== 0
  }
}
