import assert from 'node:assert/strict'
import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { bundle, html, serve, until } from '../support/index.js'

/** Serves the inspector's page. `/strict` is the same under a policy that forbids inline styles and markup. */
export function serveInspector() {
  const body = '<main><h1>Host</h1></main><script type="module" src="/page.js"></script>'
  return serve({
    '/': html(body),
    '/strict': (_, response) => {
      response.setHeader('content-security-policy', "style-src 'none'; require-trusted-types-for 'script'")
      response.end(html(body))
    },
    '/page.js': bundle(new URL('fixtures/page.js', import.meta.url)),
    '/axe.js': readFile(createRequire(import.meta.url).resolve('axe-core/axe.min.js')),
  })
}

/** The rows of the table on show, each as an object of cell texts by column title. */
export function rowsOf(page) {
  return page.evaluate(() => {
    const table = inspector.shadowRoot.querySelector('[role=tabpanel]:not([hidden]) table')
    if (!table) return []
    const [titles, ...rows] = [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent))
    return rows.map((cells) => Object.fromEntries(cells.map((text, column) => [titles[column], text])))
  })
}

/** Waits until these columns of the table on show hold `expected`, and gives the whole rows. */
export function expectRows(page, columns, expected) {
  return until(async () => {
    const rows = await rowsOf(page)
    assert.deepEqual(
      rows.map((row) => columns.map((title) => row[title])),
      expected,
    )
    return rows
  })
}
