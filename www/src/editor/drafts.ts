import { isWithin, type Change, type Workspace } from '../files/workspace.js'
import { Signal } from '../signal.js'
import { messageOf } from '../text.js'

/** Text that the user typed and that is not stored. */
export interface Draft {
  path: string
  text: string
  /** What to tell the user. */
  reason: string
}

/** Saves what the user types, and keeps what cannot be saved until it is, or until the user discards it. */
export class Drafts {
  /** Fires when a draft comes, goes or has a new reason, and not for each keystroke. */
  readonly changed = new Signal()
  readonly #workspace: Workspace
  /** Those that the editor shows in place of their file, by path. */
  readonly #editing = new Map<string, Draft>()
  /** Those whose file has since been replaced or deleted. */
  readonly #orphans = new Set<Draft>()

  constructor(workspace: Workspace) {
    this.#workspace = workspace
    workspace.changed.listen((...change) => this.#follow(change))
    addEventListener('beforeunload', (event) => this.all.length > 0 && event.preventDefault())
  }

  get all(): Draft[] {
    return [...this.#editing.values(), ...this.#orphans]
  }

  /** The text to edit: a file's draft, or else what is stored. */
  read(path: string): string {
    return this.#editing.get(path)?.text ?? this.#workspace.read(path)
  }

  write(path: string, text: string): void {
    const known = this.#editing.get(path)
    if (known) known.text = text
    try {
      this.#workspace.write(path, text)
    } catch (error) {
      const reason = messageOf(error)
      if (known?.reason === reason) return
      this.#editing.set(path, { path, text, reason })
      this.changed.fire()
    }
  }

  /** Tries again. An orphan never replaces a file: it gets a name of its own. */
  save(draft: Draft): void {
    if (!this.#orphans.has(draft)) return this.write(draft.path, draft.text)
    try {
      const path = this.#workspace.freeName(draft.path)
      this.#workspace.write(path, draft.text)
      this.#orphans.delete(draft)
      this.#workspace.open(path)
    } catch (error) {
      draft.reason = messageOf(error)
    }
    this.changed.fire()
  }

  discard(draft: Draft): void {
    if (!this.#orphans.delete(draft)) this.#editing.delete(draft.path)
    this.changed.fire()
  }

  #follow([event, path, to]: Change): void {
    if (event === 'fileSaved' || event === 'fileAdded') this.#written(path)
    else if (event === 'fileRenamed') this.#renamed(path, to)
    else if (event === 'fileRemoved') this.#removed()
  }

  #written(path: string): void {
    const draft = this.#editing.get(path)
    if (!draft) return
    if (draft.text === this.#workspace.read(path)) this.discard(draft)
    else this.#orphan(draft, 'replaced')
  }

  #renamed(from: string, to: string): void {
    for (const { path, text } of [...this.#editing.values()].filter((draft) => isWithin(draft.path, from))) {
      this.#editing.delete(path)
      this.write(to + path.slice(from.length), text)
    }
    this.changed.fire()
  }

  /** A deletion may have made room. */
  #removed(): void {
    for (const draft of Array.from(this.#editing.values())) {
      if (this.#workspace.isFile(draft.path)) this.save(draft)
      else this.#orphan(draft, 'deleted')
    }
  }

  #orphan(draft: Draft, fate: 'replaced' | 'deleted'): void {
    this.#editing.delete(draft.path)
    this.#orphans.add(draft)
    draft.reason = `"${draft.path}" was ${fate} while it had unsaved text. That text is kept here.`
    this.changed.fire()
  }
}
