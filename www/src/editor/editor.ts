import { EditorView } from '@codemirror/view'
import { Plugin, type Profile } from 'mortise-engine'
import { needConsent } from '../files/file-manager.js'
import { normalize, type Workspace } from '../files/workspace.js'
import { textOf } from '../text.js'
import { drawMarks, type Mark, offsetOf } from './marks.js'
import type { EditorPane } from './pane.js'

interface Annotation {
  row: number
  column?: number
  text: string
  type?: string
}

interface Position {
  start: { line: number }
  end?: { line: number }
}

const MAX_MARKS = 5000

function index(value: unknown, name: string): number {
  if (Number.isInteger(value) && (value as number) >= 0) return value as number
  throw new Error(`The ${name} must be a whole number from 0 on, not ${textOf(value)}.`)
}

/** The editor as Remix plugins know it. Each plugin draws and clears only its own marks. */
export class Editor extends Plugin {
  readonly #workspace: Workspace
  readonly #view: EditorView
  readonly #marks = new Map<string, Mark[]>()
  #drawQueued = false

  constructor(workspace: Workspace, pane: EditorPane) {
    super({
      name: 'editor',
      displayName: 'Editor',
      // An open prompt must not hold up other plugins' marks.
      concurrent: true,
      methods: [
        'highlight',
        'discardHighlight',
        'discardHighlightAt',
        'addAnnotation',
        'clearAnnotations',
        'gotoLine',
        'getCurrentFile',
        'getFile',
        'getFilesFromPath',
        'setFile',
      ],
    })
    this.#workspace = workspace
    this.#view = pane.view
  }

  override onActivation(): void {
    this.on('manager', 'pluginDeactivated', ({ name }: Profile) => this.#marks.delete(name) && this.#draw())
    this.on('fileManager', 'currentFileChanged', (path: string) => {
      this.#draw()
      this.emit('currentFileChanged', path)
    })
  }

  addAnnotation({ row, column = 0, text, type }: Annotation, path = this.getCurrentFile()): void {
    this.#add({
      kind: 'annotation',
      path: normalize(path),
      line: index(row, 'row'),
      column: index(column, 'column'),
      text: textOf(text),
      severity: type === 'error' || type === 'warning' ? type : 'info',
    })
  }

  clearAnnotations(): void {
    this.#discard(({ kind }) => kind === 'annotation')
  }

  /** 2018 plugins send the position as JSON text. */
  highlight(position: Position | string, path: string, color = '', options?: { focus?: boolean }): void {
    const { start, end = start }: Position = typeof position === 'string' ? JSON.parse(position) : position
    const [line, lastLine] = [index(start?.line, 'start line'), index(end?.line, 'end line')]
    const file = normalize(path)
    const safeColor = /^#?\w+$/.test(color) && CSS.supports('color', color) ? color : 'var(--accent)'
    this.#add({ kind: 'highlight', path: file, line, lastLine, color: safeColor })
    if (!options?.focus) return
    this.#workspace.open(file)
    this.gotoLine(line)
  }

  discardHighlight(): void {
    this.#discard(({ kind }) => kind === 'highlight')
  }

  discardHighlightAt(line: number, path: string): void {
    const file = normalize(path)
    this.#discard((mark) => mark.kind === 'highlight' && mark.line === line && mark.path === file)
  }

  gotoLine(line: number, column = 0): void {
    const anchor = offsetOf(this.#view.state.doc, index(line, 'line'), index(column, 'column'))
    this.#view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
    })
    this.#view.focus()
  }

  /** For the host. Puts these in place of a plugin's marks, as for the diagnostics of a language server. */
  replaceMarks(owner: string, marks: Mark[]): void {
    this.#marks.set(owner, marks.slice(0, MAX_MARKS))
    this.#draw()
  }

  // In 2018 the editor also served the files.

  getCurrentFile(): string {
    return this.#workspace.current ?? ''
  }

  getFile(path: string): string {
    return this.#workspace.read(normalize(path))
  }

  getFilesFromPath(path: string): Promise<unknown> {
    return this.call('fileManager', 'readdir', path)
  }

  async setFile(path: string, text: string): Promise<void> {
    const file = normalize(path)
    await needConsent(this, 'setFile', `write "${file}"`)
    this.#workspace.write(file, text)
  }

  get #caller(): string {
    return this.currentRequest?.from ?? this.name
  }

  #add(mark: Mark): void {
    const marks = this.#marks.get(this.#caller) ?? []
    if (marks.length >= MAX_MARKS) throw new Error(`A plugin may keep ${MAX_MARKS} marks. Clear some first.`)
    marks.push(mark)
    this.#marks.set(this.#caller, marks)
    this.#draw()
  }

  #discard(matches: (mark: Mark) => boolean): void {
    const kept = this.#marks.get(this.#caller)?.filter((mark) => !matches(mark))
    if (kept) this.#marks.set(this.#caller, kept)
    this.#draw()
  }

  #draw(): void {
    if (this.#drawQueued) return
    this.#drawQueued = true
    requestAnimationFrame(() => {
      this.#drawQueued = false
      if (!this.#workspace.current) return
      const shown = [...this.#marks].flatMap(([owner, marks]) =>
        marks
          .filter(({ path }) => path === this.#workspace.current)
          .map((mark): [string, Mark] => [owner, mark]),
      )
      this.#view.dispatch(...drawMarks(this.#view.state, shown))
    })
  }
}
