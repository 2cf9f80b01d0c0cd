import { Annotation, Compartment, EditorState, type Extension } from '@codemirror/state'
import { EditorView, type ViewUpdate } from '@codemirror/view'
import { fill, h, region } from '../dom.js'
import type { Workspace } from '../files/workspace.js'
import { draftNotices } from './draft-notices.js'
import { Drafts } from './drafts.js'
import { extensionsFor } from './extensions.js'
import { highlights } from './marks.js'

const fromWorkspace = Annotation.define<true>()
const languageSupport = new Compartment()

/** Shows the open file in CodeMirror, and saves every change to it. */
export class EditorPane {
  readonly view = new EditorView()
  /** The strip above the text, where other parts put their buttons. */
  readonly bar: HTMLElement
  readonly #workspace: Workspace
  readonly #drafts: Drafts
  /** The files shown before, with their undo history. */
  readonly #states = new Map<string, EditorState>()
  readonly #title = h('h2', { class: 'path clip' })
  readonly #text = h('div', { class: 'text' }, this.view.dom)
  readonly #empty = h('p', { class: 'empty' }, 'Open a file, or make a new one.')
  #path: string | undefined

  constructor(workspace: Workspace) {
    this.#workspace = workspace
    this.bar = h('div', { class: 'bar' }, this.#title)
    this.#drafts = new Drafts(workspace)
    fill(region('editor'), this.bar, draftNotices(this.#drafts), this.#text, this.#empty)
    this.#drafts.changed.listen(() => this.#show())
    workspace.changed.listen(() => {
      this.#show()
      for (const known of this.#states.keys()) if (!workspace.isFile(known)) this.#states.delete(known)
    })
    this.#show()
  }

  /** Replaces what a language server adds to the open file. It lasts until another file is opened. */
  setLanguageSupport(extension: Extension): void {
    this.view.dispatch({ effects: languageSupport.reconfigure(extension) })
  }

  #show(): void {
    const path = this.#workspace.current
    if (path !== this.#path) {
      this.setLanguageSupport([])
      if (this.#path) this.#states.set(this.#path, this.view.state)
      this.#path = path
      if (path) this.view.setState(this.#states.get(path) ?? this.#newState(path))
    }
    this.#title.textContent = path ?? 'No file'
    this.#text.hidden = !path
    this.#empty.hidden = !!path
    if (path && this.#workspace.isFile(path)) this.#load(path)
  }

  /** Takes in a change that a plugin or another tab made, as a step that can be undone. */
  #load(path: string): void {
    const { state } = this.view
    const insert = state.toText(this.#drafts.read(path))
    if (insert.eq(state.doc)) return
    this.view.dispatch({
      changes: { from: 0, to: state.doc.length, insert },
      selection: { anchor: Math.min(state.selection.main.anchor, insert.length) },
      annotations: fromWorkspace.of(true),
    })
  }

  #newState(path: string): EditorState {
    const save = EditorView.updateListener.of((update) => this.#save(path, update))
    const extensions = [extensionsFor(path), highlights, save, languageSupport.of([])]
    return EditorState.create({ doc: this.#drafts.read(path), extensions })
  }

  #save(path: string, { docChanged, transactions, state }: ViewUpdate): void {
    if (!docChanged || transactions.some((change) => change.annotation(fromWorkspace))) return
    this.#drafts.write(path, state.doc.toString())
  }
}
