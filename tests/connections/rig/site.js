import { readFileSync } from 'node:fs'
import { bundle, html, serve } from '../../support/index.js'
import { client2018 } from './client-2018.js'

const fixture = (name) => bundle(new URL(`../fixtures/${name}.js`, import.meta.url))
const script = (name) => `<script type="module" src="/${name}.js"></script>`

/** The clients that deployed plugins still carry, by their alias among the dev dependencies. */
export const oldClients = [
  'remix-client-0.1',
  'remix-client-0.2',
  'remix-client-alpha-6',
  'remix-client-alpha-11',
]

function oldClientFiles(name) {
  const folder = `/${name.replace('.', '-')}`
  const page = html(`<script src="${folder}.js"></script>${script('old')}`)
  const source = readFileSync(new URL(`../../../node_modules/${name}/dist/index.js`, import.meta.url))
  return { [folder]: page, [`${folder}/slow`]: page, [`${folder}.js`]: source }
}

/** Serves the host page and every guest, on both origins. */
export function serveSite() {
  return serve({
    // The resident frame keeps the other site's process alive, which saves starting one for each test.
    '/host': html(`${script('host')}<iframe id="resident" hidden></iframe>
      <script>resident.src = 'http://127.0.0.1:' + location.port + '/blank'</script>`),
    '/host.js': fixture('host'),
    '/theme.css': '',
    '/blank': html(),
    '/never': () => {},
    '/never.js': () => {},
    '/redirect': (request, response) => {
      const to = new URLSearchParams(request.url.split('?')[1]).get('to')
      response.writeHead(302, { location: to }).end()
    },

    '/webview': html(script('webview')),
    '/webview.js': fixture('webview-client'),
    '/iframe': html(script('iframe')),
    '/iframe.js': fixture('iframe-client'),
    '/mortise': html(script('mortise')),
    '/mortise.js': fixture('mortise-client'),
    ...Object.assign({}, ...oldClients.map(oldClientFiles)),
    '/old.js': fixture('old-client'),
    '/late': html(`<script>onload = () => setTimeout(() => import('/webview.js'), 400)</script>`),
    '/bare': html(script('bare')),
    '/bare.js': fixture('bare'),
    '/2018': html(`<script src="/2018.js"></script>${script('bare')}`),
    '/2018.js': client2018(),

    '/worker.js': fixture('worker-client'),
    '/late.js': `setTimeout(() => import('/worker.js'), 400)`,
    '/silent.js': '',
    '/crash.js': `throw new Error('Out of coffee')`,
    '/broken.js': 'this is not JavaScript',
  })
}
