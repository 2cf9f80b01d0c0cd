// Reads the manual's pages into examples. docs/contributing.md describes the marks.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { marked } from 'marked'

export const root = fileURLToPath(new URL('../..', import.meta.url))

const LANGUAGES = {
  js: 'js',
  javascript: 'js',
  mjs: 'js',
  jsx: 'jsx',
  ts: 'ts',
  typescript: 'ts',
  tsx: 'tsx',
}

/** The Markdown files of the manual, relative to the checkout. `DOCS=README.md,docs/x.md` narrows the list. */
export function listPages() {
  if (process.env.DOCS) return process.env.DOCS.split(',')
  const docs = readdirSync(join(root, 'docs'), { recursive: true }).map((file) => `docs/${file}`)
  return ['README.md', ...docs]
    .filter((file) => file.endsWith('.md') && existsSync(join(root, file)))
    .toSorted()
}

export function readPage(path) {
  return readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n')
}

/** Every token of one type, however deeply it is nested in lists, quotes and tables. */
export function tokensOf(markdown, ...types) {
  const found = []
  marked.walkTokens(marked.lexer(markdown), (token) => {
    if (types.includes(token.type)) found.push(token)
  })
  return found
}

/**
 * Sorts a page's code blocks into `runs` (with `place` and `prints`), `checks` (TypeScript and fragments,
 * for the compiler) and `files` (name to text).
 */
export function examplesOf(markdown) {
  const page = { runs: [], checks: [], files: {} }
  const fences = [...markdown.matchAll(/^[ >]*(?:```+|~~~+)(\w.*)$/gm)]
  for (const { lang, text: code } of tokensOf(markdown, 'code').filter((block) => block.lang)) {
    const line = markdown.slice(0, fences.shift()?.index).split('\n').length
    const [word, ...marks] = lang.split(/\s+/)
    const language = LANGUAGES[word]
    const file = marks.find((mark) => mark.startsWith('file='))?.slice('file='.length)
    if (file) {
      if (file in page.files) throw new Error(`Line ${line}: the page already has a file ${file}`)
      page.files[file] = code
    }
    if (!language) continue
    const unknown = marks.find((mark) => !/^(browser|continue|fragment|file=.+)$/.test(mark))
    if (unknown) throw new Error(`Line ${line}: unknown mark "${unknown}"`)

    const fragment = marks.includes('fragment')
    if (fragment || file || language !== 'js') {
      if (printsOf(code).length > 0) throw new Error(`Line ${line}: "prints:" in a block that is not run`)
      page.checks.push({ line, code, language, whole: language.startsWith('ts') && !fragment })
    } else if (marks.includes('continue')) {
      if (page.runs.length === 0) throw new Error(`Line ${line}: there is no example to continue`)
      page.runs.at(-1).code += `\n${code}`
    } else {
      page.runs.push({ line, code, place: marks.includes('browser') ? 'browser' : 'node' })
    }
  }
  for (const run of page.runs) run.prints = printsOf(run.code)
  return page
}

function printsOf(code) {
  return Array.from(code.matchAll(/\/\/ prints: ?(.*)$/gm), ([, text]) => text.trimEnd())
}
