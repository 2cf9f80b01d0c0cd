// Bundles the plugins of the Rust host's tests into .build/guests, which the test runner's server serves.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { client2018 } from '../../connections/rig/client-2018.js'
import { bundle } from '../../support/bundle.js'

const root = new URL('../../../', import.meta.url)
const folder = new URL('.build/guests/', root)

const write = (name, text) => writeFileSync(new URL(name, folder), text)

function writePage(name, script, library) {
  const before = library ? `<script src="${name}.library.js"></script>` : ''
  if (library) write(`${name}.library.js`, library)
  write(`${name}.html`, `<!doctype html><body>${before}<script type="module" src="${script}.js"></script>`)
}

export async function buildGuests() {
  mkdirSync(folder, { recursive: true })
  const scripts = ['mortise', 'webview', 'iframe', 'published-worker', 'old', '2018']
  await Promise.all(
    scripts.map(async (name) => write(`${name}.js`, await bundle(new URL(`${name}.js`, import.meta.url)))),
  )
  for (const name of ['mortise', 'webview', 'iframe']) writePage(name, name)
  for (const version of ['0.1', '0.2', 'alpha-6', 'alpha-11']) {
    writePage(
      version,
      'old',
      readFileSync(new URL(`node_modules/remix-client-${version}/dist/index.js`, root)),
    )
  }
  writePage('2018', '2018', await client2018())
  write(
    'redirect.html',
    '<script>location = `//127.0.0.1:${location.port}/.build/guests/mortise.html`</script>',
  )
  write('blank.html', '<!doctype html>')
}
