import { failure } from '../../common/errors.js'
import { core } from '../../wasm/load.js'
import type { Driver } from './driver.js'

/** The kernel's id for the host, and for "no name". */
export const HOST = 0

/** The kernel's ids for texts. An id is good until the next sweep, unless one of the kernel's tables holds it. */
export class Names {
  readonly #driver: Driver
  readonly #ids = new Map([['manager', 1]])
  readonly #texts: (string | undefined)[] = ['', 'manager']
  readonly #maxLength = core().maxNameLength()
  #hasGrown = false

  constructor(driver: Driver) {
    this.#driver = driver
  }

  /** The id of a text. Throws if the text is too long to be a name. */
  id(text: string): number {
    return this.#ids.get(text) ?? this.#add(text)
  }

  /** The id of a text that already has one. */
  find(text: string): number | undefined {
    return this.#ids.get(text)
  }

  text(id: number): string {
    return this.#texts[id] ?? ''
  }

  /** Releases unused names if enough have piled up, and says which. Only for when the driver is idle. */
  sweep(): Iterable<number> | undefined {
    if (!this.#hasGrown) return
    this.#hasGrown = false
    const { kernel } = this.#driver
    if (!kernel.wantsSweep()) return
    const released = kernel.sweep()
    for (const id of released) {
      this.#ids.delete(this.text(id))
      this.#texts[id] = undefined
    }
    return released
  }

  #add(text: string): number {
    if (text.length > this.#maxLength) {
      const message = `A name may have ${this.#maxLength} characters, and "${text.slice(0, 40)}…" has ${text.length}.`
      throw failure('LIMIT_EXCEEDED', message)
    }
    if (this.#driver.isDisposed) return HOST
    const id = this.#driver.direct().intern(text)
    this.#ids.set(text, id)
    this.#texts[id] = text
    this.#hasGrown = true
    this.#driver.schedule()
    return id
  }
}
