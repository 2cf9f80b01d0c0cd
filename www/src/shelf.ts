/** The version is part of every key, so one format never reads or overwrites another's data. */
const FORMAT = 'mortise-workbench/1'

/**
 * Named texts in localStorage. Writes are synchronous, so a reload just after a keystroke loses nothing;
 * each text has a key of its own, so two tabs do not undo each other's work.
 */
export class Shelf {
  readonly #prefix: string

  constructor(section: string) {
    this.#prefix = `${FORMAT}/${section}/`
  }

  names(): string[] {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(this.#prefix))
      .map((key) => key.slice(this.#prefix.length))
      .toSorted()
  }

  get(name: string): string | undefined {
    return localStorage.getItem(this.#prefix + name) ?? undefined
  }

  /** Throws if the text does not fit, and then keeps the old one. */
  set(name: string, text: string): void {
    try {
      localStorage.setItem(this.#prefix + name, text)
    } catch (cause) {
      throw new Error(`"${name}" was not saved: the browser's storage is full. Delete a file.`, { cause })
    }
  }

  /** Stores a preference, which is not worth an error when storage is full. */
  prefer(name: string, text: string): void {
    try {
      this.set(name, text)
    } catch (error) {
      console.warn(error)
    }
  }

  delete(name: string): void {
    localStorage.removeItem(this.#prefix + name)
  }

  /** Calls back when another tab changes a text. */
  watch(changed: (name: string, existed: boolean) => void): void {
    addEventListener('storage', ({ key, oldValue }) => {
      if (key?.startsWith(this.#prefix)) changed(key.slice(this.#prefix.length), oldValue !== null)
    })
  }
}

/** The theme, the panel sizes, the open file and the like. */
export const settings = new Shelf('settings')
