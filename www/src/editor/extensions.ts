import { indentWithTab } from '@codemirror/commands'
import { javascript } from '@codemirror/lang-javascript'
import { json } from '@codemirror/lang-json'
import { markdown } from '@codemirror/lang-markdown'
import { HighlightStyle, indentUnit, StreamLanguage, syntaxHighlighting } from '@codemirror/language'
import { lintGutter } from '@codemirror/lint'
import type { Extension } from '@codemirror/state'
import { EditorView, keymap } from '@codemirror/view'
import { tags } from '@lezer/highlight'
import { parser as solidityParser } from '@replit/codemirror-lang-solidity'
import { basicSetup } from 'codemirror'

// The colours are the page's variables, so one style serves both themes.
const colors = HighlightStyle.define([
  { tag: [tags.keyword, tags.processingInstruction], color: 'var(--accent)' },
  { tag: [tags.string, tags.monospace, tags.regexp], color: 'var(--success)' },
  { tag: [tags.number, tags.atom, tags.bool, tags.typeName, tags.link, tags.url], color: 'var(--blue)' },
  { tag: [tags.comment, tags.meta], color: 'var(--muted)' },
  { tag: [tags.heading, tags.strong], fontWeight: '700' },
  { tag: tags.emphasis, fontStyle: 'italic' },
])

// The parser names these tokens in its own way.
const tokenTable = {
  abi: tags.typeName,
  addressFunction: tags.typeName,
  contractRelated: tags.keyword,
  doc: tags.comment,
  docReserve: tags.comment,
  errorHandling: tags.keyword,
  etherUnit: tags.number,
  functionName: tags.variableName,
  mathematicalAndCryptographic: tags.typeName,
  parameterValue: tags.variableName,
  version: tags.number,
}
const solidity = StreamLanguage.define({ ...solidityParser, tokenTable })

function languageOf(path: string): Extension {
  if (/\.sol$/i.test(path)) return [solidity, indentUnit.of('    ')]
  if (/\.md$/i.test(path)) return [markdown(), EditorView.lineWrapping]
  if (/\.json$/i.test(path)) return json()
  if (/\.[cm]?[jt]s$/i.test(path)) return javascript({ typescript: true })
  return []
}

/** How CodeMirror looks and behaves for one file. */
export function extensionsFor(path: string): Extension {
  return [
    lintGutter(),
    basicSetup,
    keymap.of([indentWithTab]),
    syntaxHighlighting(colors),
    languageOf(path),
    EditorView.contentAttributes.of({ 'aria-label': `Contents of ${path}`, tabindex: '0' }),
  ]
}
