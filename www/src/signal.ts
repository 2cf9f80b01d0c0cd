/** Tells the parts of the workbench that something happened. Plugins hear events through the engine. */
export class Signal<Details extends unknown[] = []> {
  readonly #listeners: ((...details: Details) => void)[] = []

  listen(listener: (...details: Details) => void): void {
    this.#listeners.push(listener)
  }

  fire(...details: Details): void {
    for (const listener of this.#listeners) listener(...details)
  }
}
