import assert from 'node:assert/strict'
import { dirname, join } from 'node:path'
import { bundleSource, html, serve, until } from '../support/index.js'

/** In an example this stands for the test server's second site. */
const PLUGIN_SITE = 'https://plugins.example.com'

/** Runs an example on an empty page of a new origin, with the page's `files` bundled and served beside it. */
export async function runInBrowser(page, workspace, { code, prints }, files) {
  const server = await serve({ '/': html() })
  const sources = Object.entries({ ...files, 'example.mjs': code }).map(([name, text]) => [
    name,
    text.replaceAll(PLUGIN_SITE, server.otherOrigin),
  ])
  const folder = workspace.folder(Object.fromEntries(sources))
  const errors = []
  // On request only, since some of a page's files may be meant for Node.
  for (const [name, text] of sources) {
    server.files[`/${name}`] = async (_, response) =>
      response.end(await prepare(join(folder, name), text).catch((error) => void errors.push(error.message)))
    if (name.endsWith('/index.html')) server.files[`/${dirname(name)}/`] = server.files[`/${name}`]
  }

  const printed = []
  const onConsole = (message) => message.type() === 'log' && printed.push(...message.text().split('\n'))
  const onError = (error) => errors.push(error.message)
  await page.goto(server.origin)
  page.raw.on('console', onConsole).on('pageerror', onError)
  try {
    await page.evaluate(() => {
      import('/example.mjs').then(() => (window.finished = true), reportError)
    })
    const over = async () =>
      errors.length > 0 || (printed.length >= prints.length && page.evaluate(() => window.finished))
    await until(over).catch(() =>
      errors.push(`The example did not finish. It printed ${JSON.stringify(printed)}`),
    )
    assert.deepEqual([...new Set([...errors, ...(await page.errors())])], [])
    if (prints.length > 0) assert.deepEqual(printed, prints)
  } finally {
    page.raw.off('console', onConsole).off('pageerror', onError)
    await page.goto('about:blank')
    server.close()
  }
}

/** Does what a dev server would: bundles scripts, and the inline modules of a page. */
async function prepare(path, text) {
  const bundled = (contents) =>
    bundleSource(contents, { stdin: { contents, resolveDir: dirname(path) }, external: ['node:*'] })
  if (/\.m?js$/.test(path)) return bundled(text)
  if (!path.endsWith('.html')) return text
  const parts = text.split(/(?<=<script type="module">)(.*?)(?=<\/script>)/s)
  return (await Promise.all(parts.map((part, index) => (index % 2 ? bundled(part) : part)))).join('')
}
