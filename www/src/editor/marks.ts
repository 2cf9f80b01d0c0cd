import { type Diagnostic, setDiagnostics } from '@codemirror/lint'
import { type EditorState, StateEffect, StateField, type Text, type TransactionSpec } from '@codemirror/state'
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view'

/** Something that a plugin has drawn on a file. Lines and columns count from 0. */
export type Mark = { path: string; line: number } & (
  | {
      kind: 'annotation'
      column: number
      text: string
      severity: Diagnostic['severity']
      end?: { line: number; column: number }
    }
  | { kind: 'highlight'; lastLine: number; color: string }
)

const setHighlights = StateEffect.define<DecorationSet>()

/** Holds the highlighted lines, and moves them with the text. */
export const highlights = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (value, { effects, changes }) =>
    effects.find((effect) => effect.is(setHighlights))?.value ?? value.map(changes),
  provide: (field) => EditorView.decorations.from(field),
})

/** The offset of a line and column, or of the nearest place that the text has. */
export function offsetOf(doc: Text, line: number, column: number): number {
  const { from, to } = doc.line(Math.min(line + 1, doc.lines))
  return Math.min(from + column, to)
}

/** The transaction that shows exactly these marks, each with its owner's name. */
export function drawMarks(state: EditorState, marks: [owner: string, mark: Mark][]): TransactionSpec[] {
  const diagnostics: Diagnostic[] = []
  const colors = new Map<number, string>()
  for (const [source, mark] of marks) {
    if (mark.kind === 'annotation') {
      const from = offsetOf(state.doc, mark.line, mark.column)
      const end = mark.end && Math.max(from, offsetOf(state.doc, mark.end.line, mark.end.column))
      const to = end ?? state.wordAt(from)?.to ?? state.doc.lineAt(from).to
      diagnostics.push({ from, to, source, severity: mark.severity, message: mark.text })
    } else {
      const last = Math.min(mark.lastLine, state.doc.lines - 1)
      for (let line = mark.line; line <= last; line++) colors.set(line, mark.color)
    }
  }
  const lines = [...colors].map(([line, color]) =>
    Decoration.line({ class: 'cm-highlight', attributes: { style: `--highlight: ${color}` } }).range(
      offsetOf(state.doc, line, 0),
    ),
  )
  return [setDiagnostics(state, diagnostics), { effects: setHighlights.of(Decoration.set(lines, true)) }]
}
