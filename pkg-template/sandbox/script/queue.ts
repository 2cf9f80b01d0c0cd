/** First in, first out, at a constant cost. An array's `shift` moves all of a long array. */
export class Queue<T> {
  #incoming: T[] = []
  /** Reversed. */
  #outgoing: T[] = []

  get length(): number {
    return this.#incoming.length + this.#outgoing.length
  }

  push(item: T): void {
    this.#incoming.push(item)
  }

  shift(): T | undefined {
    if (this.#outgoing.length === 0) {
      if (this.#incoming.length <= 1) return this.#incoming.pop()
      this.#outgoing = this.#incoming.toReversed()
      this.#incoming = []
    }
    return this.#outgoing.pop()
  }
}
