import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { listPages, readPage, root, tokensOf } from './pages.js'

/** The anchors that GitHub gives a page: its headings, numbered where they repeat, and explicit ids. */
function anchorsOf(markdown) {
  const seen = new Map()
  const headings = tokensOf(markdown, 'heading').map(({ text }) => {
    const slug = text
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-')
    const repeats = seen.get(slug) ?? 0
    seen.set(slug, repeats + 1)
    return repeats ? `${slug}-${repeats}` : slug
  })
  return [...headings, ...Array.from(markdown.matchAll(/<a id="(.+?)"/g), ([, id]) => id)]
}

const anchors = {}

function leadsSomewhere(page, href) {
  const [file, anchor] = href.split('#').map(decodeURIComponent)
  const target = file ? join(dirname(page), file) : page
  if (target.startsWith('..') || !existsSync(join(root, target))) return false
  return (
    !anchor || !target.endsWith('.md') || (anchors[target] ??= anchorsOf(readPage(target))).includes(anchor)
  )
}

for (const page of listPages()) {
  test(`the links of ${page} lead somewhere`, () => {
    const relative = tokensOf(readPage(page), 'link', 'image')
      .map(({ href }) => href)
      .filter((href) => !URL.canParse(href))
    assert.deepEqual(
      relative.filter((href) => !leadsSomewhere(page, href)),
      [],
    )
  })
}
