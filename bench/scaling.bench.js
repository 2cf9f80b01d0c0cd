// What ten times the usual size costs, in Chromium: config, a script's storage, manifests and zips.
import { bundle, html, launch, serve } from '../tests/support/index.js'
import { checkTarget, formatRatio, formatTime, interleave, printTable } from './support/index.js'

const WORKLOADS = [
  ['config', 'Config: settings of 2 kB, one at a time'],
  ['storage', 'A script’s storage: values of 2 kB, one at a time'],
  ['manifest', 'A manifest: fields'],
  ['aliases', 'A manifest: fields that merge an alias'],
  ['files', 'A zip: files of 2 kB'],
]

const server = await serve({
  '/': html('<script type="module" src="/scaling.js"></script>'),
  '/scaling.js': bundle(new URL('browser/scaling.js', import.meta.url)),
})
const page = await launch('chromium')
const results = []
try {
  await page.goto(server.origin)
  await page.until(() => 'sample' in window)
  for (const [name, title] of WORKLOADS) {
    const at = (size) => () => page.evaluate((...args) => window.sample(...args), name, size)
    results.push({ title, ...(await interleave({ usual: at(100), tenfold: at(1000) })) })
  }
} finally {
  await page.close()
  server.close()
}

printTable(
  'Ten times the usual size',
  ['Count of', '100', '1,000', 'Growth'],
  results.map(({ title, usual, tenfold }) => [
    title,
    formatTime(usual),
    formatTime(tenfold),
    formatRatio(tenfold, usual),
  ]),
)
checkTarget(
  'ten times the size costs at most twelve times as much',
  results.every(({ usual, tenfold }) => tenfold <= 12 * usual),
)
