import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { after, afterEach, before, beforeEach, describe, it } from 'node:test'
import { signPackage } from 'mortise-engine/sandbox'
import { allBrowserNames, bundle, html, launch, serve, until } from '../support/index.js'
import { FETCHER, serveFetches } from './fetch-site.js'
import { zip } from './support.js'
import { runSamples } from './web-samples.js'

/** The paths that views have asked `other` for. */
const requests = []
let server, other

before(async () => {
  const host = html(
    '<main style="width: 400px; margin: 100px"><h1>Host</h1><button>Open</button></main><script type="module" src="/page.js"></script>',
  )
  const under = (policy) => (_, response) => response.setHeader('content-security-policy', policy).end(host)
  server = await serve({
    '/': host,
    '/trusted': under("require-trusted-types-for 'script'"),
    '/trusted-by-name': under("require-trusted-types-for 'script'; trusted-types mortise default"),
    '/guarded': (_, response) =>
      response.setHeader('cross-origin-opener-policy', 'same-origin').end(html('Opened')),
    '/never.png': () => {},
    '/page.js': bundle(new URL('page.js', import.meta.url)),
    '/axe.js': readFileSync(new URL(import.meta.resolve('axe-core/axe.min.js'))),
  })
  other = await serve({ '/data': 'data' })
  other.http.on('request', ({ url }) => requests.push(url))
})
after(() => [server, other].forEach((each) => each.close()))

/** A script that shows `view`, logs what its views send, and runs any code that the test gives it. */
const showing = (view, kind = 'ui', options = {}) => `
  for (const kind of ['ui', 'modal', 'popup']) {
    mortise[kind].on('message', (data) => console.log(data))
    mortise[kind].on('close', () => console.log(kind, 'closed'))
  }
  mortise.expose({ eval: (source) => (0, eval)(source) })
  mortise.${kind}.show(${JSON.stringify(view)}, ${JSON.stringify(options)})`

/** A view that sends back what `task` gives. */
const reporting = (task, ...args) =>
  `<body><script>(${task})(...${JSON.stringify(args)}).then((result) => parent.postMessage(result, '*'))</script>`

for (const browser of allBrowserNames) {
  describe(browser, () => {
    let page
    const run = (...args) => page.evaluate((...given) => window.run(...given), ...args)
    const inScript = (source) => page.evaluate((text) => window.call('s', 'eval', text), source)
    const nextLog = () => page.until(() => window.logs.shift())
    async function open() {
      await page.goto(server.origin)
      await page.until(() => 'run' in window)
    }
    const sized = (kind, width, height) =>
      page.until(
        (k, w, h) => window.frameOf(k)?.offsetWidth === w && window.frameOf(k).offsetHeight === h,
        kind,
        width,
        height,
      )

    before(async () => (page = await launch(browser)))
    after(() => page.close())
    beforeEach(open)
    afterEach(async () => assert.deepEqual(await page.errors(), []))

    it('stops a script that is stuck in a built-in or recurses, while another answers', async () => {
      const code = `mortise.expose({ ok: () => 'ok', down() { return this.down() + 1 },
        stick: () => [].indexOf.call({ length: 2 ** 53 - 1 }, 1) })`
      // Only `bad` races the clock, and it starts last, when QuickJS has been compiled.
      await run({ name: 'good' }, code, { thread: 'host' })
      await run({ name: 'deep' }, code)
      await run({ name: 'bad' }, code, { limits: { time: 400 } })
      const answers = await page.evaluate(async () => {
        const order = []
        const note = (...args) =>
          window
            .call(...args)
            .catch((error) => error.message)
            .then((answer) => order.push(answer))
        await Promise.all([note('bad', 'stick'), note('good', 'ok')])
        for (const args of [
          ['deep', 'down'],
          ['good', 'down'],
          ['bad', 'ok'],
        ])
          await note(...args)
        return order
      })
      assert.match(answers.join('\n'), /^ok\n.*limits\.time.*\n.*limits\.stack.*\n.*limits\.stack.*\nok$/)
      if (browser !== 'webkit') return
      // WebKit cannot end a worker in the middle of a wasm loop, so that one would slow every later test.
      await page.close()
      page = await launch(browser)
      await open()
    })

    it('gives a module the web’s globals as the page has them, and reports its rejection', async () => {
      await run({ name: 's' }, `await mortise.storage.keys(); Promise.reject(new Error('lost')); ${FETCHER}`)
      const [inside, outside] = await page.evaluate(
        (source) => Promise.all([window.call('s', 'run', source), new Function(`return ${source}`)()]),
        runSamples(),
      )
      assert.equal(inside, outside)
      assert.match(await page.evaluate(() => window.diagnostics.join()), /"s" threw.*Error: lost/)
    })

    it('lets a script fetch from its domains alone, as a stranger to them', async (t) => {
      const site = await serveFetches()
      t.after(() => site.close())
      const get = (...args) => page.evaluate((...given) => window.call('s', 'get', ...given), ...args)
      await page.evaluate(() => (document.cookie = 'secret=1'))
      await run({ name: 's', network: [site.origin] }, FETCHER, { limits: { time: 20_000, memory: 2 ** 24 } })
      const echo = await get(`${site.origin}/echo`, {
        method: 'POST',
        body: 'hi',
        headers: { 'content-type': 'text/plain' },
      })
      assert.deepEqual(JSON.parse(echo.text), {
        method: 'POST',
        body: 'hi',
        type: 'text/plain',
        origin: 'null',
      })
      assert.deepEqual(await get(`${site.origin}/redirect?to=/data`), {
        status: 200,
        redirected: true,
        text: 'dätä',
      })
      const elsewhere = `${site.otherOrigin}/data`
      assert.equal((await get(elsewhere)).code, 'DENIED')
      assert.match((await get(`${site.origin}/redirect?to=${elsewhere}`)).message, /may redirect outside/)
      assert.equal(site.requests.includes(elsewhere), false)
      assert.equal((await get(`${site.origin}/large`)).code, 'LIMIT_EXCEEDED')

      await page.evaluate((url) => window.call('s', 'run', `void fetch('${url}')`), `${site.origin}/hang`)
      await until(() => site.hanging.size === 1)
      await page.evaluate(() => window.manager.deactivatePlugin('s'))
      await until(() => site.hanging.size === 0)
      assert.equal(await page.evaluate(() => frames.length), 0)
    })

    it('queues messages until a view has loaded, and carries binary both ways', async () => {
      const view = `<script>onmessage = ({ data, source }) => source === parent && parent.postMessage(data, '*')</script>`
      const code = `mortise.ui.on('message', (data) => console.log(data instanceof Uint8Array ? [...data] : data))
        mortise.ui.show(${JSON.stringify(view)})
        mortise.ui.postMessage('first')
        mortise.ui.postMessage(Uint8Array.of(1, 2))`
      await run({ name: 's' }, code)
      assert.deepEqual([await nextLog(), await nextLog()], ['first', '[1,2]'])
    })

    it('does not hold messages for a view that is ready while an image loads', async () => {
      const view = `<img src="${server.origin}/never.png"><script>
        addEventListener('message', ({ data }) => parent.postMessage('got ' + data, '*'))
        parent.postMessage('ready', '*')</script>`
      await run({ name: 's', network: [server.origin] }, `${showing(view)}; mortise.ui.postMessage('early')`)
      assert.deepEqual([await nextLog(), await nextLog()], ['ready', 'got early'])
      await inScript('mortise.ui.close()')
    })

    it('follows a link to a section inside the view, unless the view prevents it', async () => {
      const view = `<a id="kept" href="#one" onclick="return false"></a>
        <a id="link" href="#two" onclick="event.stopPropagation()"></a>
        <h2 id="two" style="margin-top: 2000px">Two</h2><script>
        onhashchange = () => parent.postMessage([location.hash, scrollY > 0], '*')
        onmessage = () => (kept.click(), link.click())</script>`
      await run({ name: 's' }, `${showing(view, 'ui', { height: 100 })}; mortise.ui.postMessage('go')`)
      assert.equal(await nextLog(), '["#two",true]')
    })

    it('reports a view’s errors, and explains why it cannot read its parent', async () => {
      const view = `<script>\nmisspelt()</script><script>parent.reearth.ui</script>
        <script>Promise.reject(new Error('\\x1b[2J late'))</script>`
      await run({ name: 's' }, showing(view))
      const reports = await page.until(() => window.diagnostics.length === 3 && window.diagnostics)
      // WebKit withholds the words of what an opaque origin throws.
      const first = browser === 'webkit' ? /only in its console/ : /at line 2: ReferenceError.*misspelt/
      assert.match(reports[0], /^The script "s" has a ui that threw/)
      assert.match(reports[0], first)
      assert.match(reports[1], /A view is isolated.*parent\.postMessage/)
      assert.match(reports[2], /threw: Error: \\u001b\[2J late/)
    })

    it('gives a Re:Earth extension the window as its viewport, and tells it of a resize', async () => {
      const bytes = zip({
        'reearth.yml': 'id: sized\nversion: 1.0.0\nextensions: [{ id: w, type: widget }]',
        'w.js': `console.log(reearth.viewport.width)
          reearth.viewer.on('resize', ({ width }) => console.log(width, reearth.viewer.viewport.width))`,
      })
      await page.evaluate(
        (list) => void (window.done = window.packages.install(Uint8Array.from(list))),
        [...bytes],
      )
      await page.until(() => document.querySelector('.mortise-consent [value=agreed]').click() ?? true)
      assert.equal(await nextLog(), await page.evaluate(() => window.done.then(() => `${innerWidth}`)))
      await page.evaluate(() => ((window.innerWidth = 321), dispatchEvent(new Event('resize'))))
      assert.equal(await nextLog(), '321 321')
      await page.evaluate(() => window.packages.uninstall('sized'))
    })

    it('drops a view’s message that would be gigabytes once it is copied, and takes the next', async () => {
      const view = `<script>
        const buffer = new ArrayBuffer(1e6)
        parent.postMessage(Array.from({ length: 5000 }, () => new Uint8Array(buffer)), '*')
        parent.postMessage('next', '*')
      </script>`
      await run({ name: 's' }, showing(view))
      assert.equal(await nextLog(), 'next')
      assert.match(await page.evaluate(() => window.diagnostics.join()), /no message of more than 64 MiB/)
    })

    it('sizes a view to its content or as told, and removes it with its plugin', async () => {
      const view = `<body style="margin: 0"><div id="box" style="width: 120px; height: 40px"></div>
        <script>onmessage = ({ data }) => (box.style.height = data)</script>`
      await run({ name: 's' }, showing(view))
      await sized('ui', 400, 40)
      await inScript(`mortise.ui.postMessage('300px'); mortise.ui.update({ width: 'auto' })`)
      await sized('ui', 120, 300)
      await inScript(`mortise.ui.postMessage('20px')`)
      await sized('ui', 120, 20)
      await inScript(`mortise.ui.update({ width: '50%', height: 77 })`)
      await sized('ui', 200, 77)
      await page.evaluate(() => window.manager.deactivatePlugin('s'))
      assert.equal(await page.evaluate(() => document.querySelectorAll('.mortise-view').length), 0)
    })

    it('puts a popup beside the ui', async () => {
      await run({ name: 's' }, showing('ui', 'ui', { height: 50 }))
      await inScript(
        `mortise.popup.show('hi', { width: 80, height: 30, position: 'right-start', offset: 10 })`,
      )
      await page.until(() => {
        const [ui, popup] = ['ui', 'popup'].map((kind) => window.frameOf(kind)?.getBoundingClientRect())
        return popup && Math.abs(popup.left - ui.right - 10) < 1 && Math.abs(popup.top - ui.top) < 1
      })
    })

    it('keeps a view from the host’s page, storage and cookies, and from other views', async () => {
      await page.evaluate(() => (localStorage.secret = document.cookie = 'secret=1'))
      await run(
        { name: 'victim' },
        showing(
          `<script>onmessage = ({ data }) => parent.postMessage('got ' + data, '*'); parent.postMessage('up', '*')</script>`,
        ),
      )
      assert.equal(await nextLog(), 'up')
      const probe = async (isWebkit) => {
        const attempts = {
          page: () => top.document.title,
          guard: () => parent.document.title,
          neighbour: () => top[0][0].document.title,
          localStorage: () => localStorage.secret,
          // Where the others throw, WebKit shows no cookies.
          cookie: () => (isWebkit && document.cookie === '' ? Promise.reject() : document.cookie),
          indexedDB: () =>
            new Promise((resolve, reject) =>
              Object.assign(indexedDB.open('mortise-packages'), { onsuccess: resolve, onerror: reject }),
            ),
        }
        for (const target of [top, top[0], top[0][0]]) target.postMessage('forged', '*')
        const reached = []
        for (const [name, attempt] of Object.entries(attempts))
          await Promise.resolve()
            .then(attempt)
            .then(
              () => reached.push(name),
              () => {},
            )
        return { origin, reached }
      }
      await run({ name: 's' }, showing(reporting(probe, browser === 'webkit')))
      assert.equal(await nextLog(), '{"origin":"null","reached":[]}')
      await page.evaluate(() => window.call('victim', 'eval', `mortise.ui.postMessage('real')`))
      assert.equal(await nextLog(), 'got real')
      assert.equal(await inScript(`typeof document + typeof indexedDB + typeof fetch`), 'undefined'.repeat(3))
    })

    it('lets a view reach a server only if its plugin declares it', async () => {
      const probe = async (base) => {
        const load = (tag) =>
          new Promise((resolve) =>
            document.body.append(
              Object.assign(document.createElement(tag), {
                src: `${base}/${tag}`,
                onload: resolve,
                onerror: resolve,
              }),
            ),
          )
        await Promise.all([load('img'), load('script')])
        const fetched = await fetch(`${base}/data`).then(
          (response) => response.text(),
          () => 'refused',
        )
        addEventListener('message', () => (location.href = `${base}/navigated`))
        return fetched
      }
      const view = reporting(probe, other.otherOrigin)
      requests.length = 0
      await run({ name: 's', network: [server.otherOrigin] }, showing(view))
      assert.equal(await nextLog(), 'refused')
      await inScript(`mortise.ui.postMessage('leave')`)
      await run({ name: 'declared', network: [other.otherOrigin] }, showing(view))
      assert.equal(await nextLog(), 'data')
      await page.evaluate(() => window.call('declared', 'eval', `mortise.ui.postMessage('leave')`))
      await until(() => requests.includes('/navigated'))
      assert.deepEqual(requests.toSorted(), ['/data', '/img', '/navigated', '/script'])
    })

    it('does not let a script widen its own network list', async () => {
      const probe = (url) =>
        fetch(url).then(
          () => 'fetched',
          () => 'refused',
        )
      await run({ name: 's' }, showing(reporting(probe, `${other.otherOrigin}/data`)))
      assert.equal(await nextLog(), 'refused')
      await inScript(
        `mortise.call('manager', 'updateProfile', { name: 's', network: ['*'] }).catch(() => {})`,
      )
      await page.evaluate(() =>
        window.manager.deactivatePlugin('s').then(() => window.manager.activatePlugin('s')),
      )
      assert.equal(await nextLog(), 'refused')
    })

    it('asks in a dialog, and keeps a Re:Earth package and its storage over a reload', async () => {
      const bytes = zip({
        'reearth.yml':
          'id: visits\nname: <b>Visits</b>\nversion: 1.0.0\nextensions: [{ id: w, type: widget }]',
        'w.js': `reearth.ui.show('<script>parent.postMessage(1, "*")</script>', { width: 90, height: 30 })
          reearth.on('message', async (step) => {
            const visits = ((await reearth.data.clientStorage.getAsync('n')) ?? 0) + step
            await reearth.data.clientStorage.setAsync('n', visits)
            reearth.ui.resize(100, 40)
            console.log('visit', visits)
          })`,
      })
      await page.evaluate(
        (list) => void (window.installing = window.packages.install(Uint8Array.from(list))),
        [...bytes],
      )
      const question = await page.until(() => document.querySelector('.mortise-consent:modal')?.textContent)
      assert.match(question, /Install <b>Visits<\/b>\?.*Exchange data with any website/)
      await page.evaluate(
        () => (document.querySelector('.mortise-consent [value=agreed]').click(), window.installing),
      )
      assert.equal(await nextLog(), 'visit 1')
      await sized('ui', 100, 40)
      await open()
      await page.evaluate(() => window.packages.restore())
      assert.equal(await nextLog(), 'visit 2')
    })

    it('shows a package’s key, and asks what to do with its data when another key comes', async () => {
      const code = `mortise.storage.keys().then(console.log).then(() => mortise.storage.set('kept', 1)).then(() => console.log('saved'))`
      async function install({ inherits }) {
        const keys = await crypto.subtle.generateKey('Ed25519', true, ['sign', 'verify'])
        const signed = await signPackage(
          zip({ 'mortise.yml': 'id: signed\nversion: 1\nengines: { mortise: x }', 'main.js': code }),
          keys,
        )
        await page.evaluate(
          (list) => void (window.done = window.packages.install(Uint8Array.from(list))),
          [...signed],
        )
        const question = await page.until(() => document.querySelector('.mortise-consent:modal')?.textContent)
        if (inherits) await page.evaluate(() => document.querySelector('.mortise-consent input').click())
        const { key } = await page.evaluate(
          () => (document.querySelector('[value=agreed]').click(), window.done),
        )
        assert.ok(question.replaceAll(' ', '').includes(`key${key}`), question)
        const found = await nextLog()
        assert.equal(await nextLog(), 'saved')
        return [question.includes('not an update'), found]
      }
      assert.deepEqual(await install({ inherits: false }), [false, '[]'])
      assert.deepEqual(await install({ inherits: true }), [true, '["kept"]'])
      assert.deepEqual(await install({ inherits: false }), [true, '[]'])
      await page.evaluate(() => window.packages.uninstall('signed'))
    })

    it('puts each form of permission into words, and installs nothing on Cancel', async () => {
      const words = {
        'files.read': 'Call the method read of files',
        'git.remote.*': 'Call every method of git that starts with "remote."',
        'on:files.*': 'Hear every event of files',
        'on:*': 'Hear every event of every plugin',
        'activate:git': 'Start git',
        '*': 'Use every other plugin without restriction',
      }
      const manifest = {
        id: 'wordy',
        version: '1',
        permissions: Object.keys(words),
        limits: { time: '5 s', memory: '128 MiB' },
      }
      const bytes = [...zip({ 'mortise.json': JSON.stringify(manifest), 'main.js': '' })]
      await page.evaluate((list) => {
        window.installing = window.packages.install(Uint8Array.from(list)).catch((error) => error.code)
      }, bytes)
      await page.until(() => document.querySelector('.mortise-consent:modal') !== null)
      assert.deepEqual(
        await page.evaluate(() =>
          [...document.querySelectorAll('dialog li')].map((item) => item.textContent),
        ),
        [...Object.values(words), 'Work for up to 5 s without a pause', 'Use up to 128 MiB of memory'],
      )
      assert.equal(
        await page.evaluate(() => (document.querySelector('dialog [autofocus]').click(), window.installing)),
        'DENIED',
      )
    })

    it('keeps each script’s storage apart in IndexedDB, within its quota', async () => {
      const code = showing('')
      await run({ name: 's' }, code, { limits: { time: 20_000, storage: 500 } })
      await run({ name: 'nosy' }, code)
      const writes = `Promise.allSettled(['a', 'b'].map((key) => mortise.storage.set(key, new Uint8Array(300))))
        .then(async (all) => [all[1].reason.code, await mortise.storage.keys()])`
      assert.deepEqual(await inScript(writes), ['LIMIT_EXCEEDED', ['a']])
      assert.deepEqual(await page.evaluate(() => window.call('nosy', 'eval', 'mortise.storage.keys()')), [])
    })

    it('refuses packages and storage of a later format, and leaves them as they are', async () => {
      await run({ name: 's' }, `mortise.expose({ clear: () => mortise.storage.clear() })`)
      const outcomes = await page.evaluate(async () => {
        const done = (request) =>
          new Promise((resolve, reject) =>
            Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
          )
        const uses = {
          'mortise-packages': () => window.packages.restore(),
          'mortise-script-storage': () => window.call('s', 'clear'),
        }
        const found = []
        for (const [name, use] of Object.entries(uses)) {
          await done(indexedDB.deleteDatabase(name))
          const opening = indexedDB.open(name, 3)
          opening.onupgradeneeded = () =>
            opening.result.createObjectStore('records').put('kept', ['script', 's'])
          const later = await done(opening)
          const refusal = await use().catch((error) => error.message)
          found.push([refusal, await done(later.transaction('records').objectStore('records').getAll())])
          later.close()
          await done(indexedDB.deleteDatabase(name))
        }
        return found
      })
      assert.deepEqual(
        outcomes.map(([, records]) => records),
        [['kept'], ['kept']],
      )
      assert.match(outcomes[0][0], /later than version 1.*update the application/)
      assert.match(outcomes[1][0], /later than version 2.*update the application/)
    })

    for (const path of ['/trusted', '/trusted-by-name']) {
      it(`runs a package whose view writes markup, under the Trusted Types of ${path}`, async () => {
        // In a frame, since the policy would also stop Firefox's driver.
        await page.evaluate(
          (src) => document.body.append(Object.assign(document.createElement('iframe'), { src })),
          path,
        )
        await page.until(() => 'run' in frames[0])
        const view = reporting(async () => {
          document.body.innerHTML = '<b>bold</b>'
          return new Function('return document.querySelector("b").textContent')()
        })
        const bytes = [
          ...zip({ 'mortise.yml': 'id: trusted\nversion: 1', 'main.js': showing(view, 'modal') }),
        ]
        await page.evaluate(
          (given) => void (window.installed = frames[0].packages.install(Uint8Array.from(given))),
          bytes,
        )
        await page.until(
          () => frames[0].document.querySelector('.mortise-consent [value=agreed]').click() ?? true,
        )
        assert.equal(await page.until(() => frames[0].logs.shift()), 'bold')
        await page.evaluate(() => window.installed.then(() => frames[0].packages.uninstall('trusted')))
        assert.deepEqual(await page.evaluate(() => [...frames[0].uncaughtErrors]), [])
      })
    }

    it('lets a view do only what the host allows', async () => {
      await run({ name: 'plain' }, showing('', 'popup'))
      await run({ name: 's' }, showing(''), { allow: ['dialogs', 'downloads', 'fullscreen'] })
      const attributesOf = (kind) =>
        page.until((k) => ['sandbox', 'allow'].map((name) => window.frameOf(k).getAttribute(name)), kind)
      assert.deepEqual(await attributesOf('popup'), ['allow-scripts allow-forms', null])
      assert.deepEqual(await attributesOf('ui'), [
        'allow-scripts allow-forms allow-modals allow-downloads',
        'fullscreen *',
      ])
      await inScript(
        `mortise.ui.show(${JSON.stringify(reporting(async () => `${document.fullscreenEnabled}`))})`,
      )
      assert.equal(await nextLog(), 'true')
    })

    if (browser !== 'chromium') return
    it('lets an allowed view download, ask, copy, and open a site that has an opener policy', async () => {
      const view = `<a download="a.txt" href="data:,saved">Save</a> <a target="_blank" href="${server.origin}/guarded">Docs</a>
        <button onclick="parent.postMessage(confirm('Sure?') + '', '*')">Ask</button>
        <button onclick="navigator.clipboard.writeText('x').then(() => 'copied', String).then((s) => parent.postMessage(s, '*'))">Copy</button>`
      await page.raw.context().grantPermissions(['clipboard-write'])
      await run({ name: 's' }, showing(view), {
        allow: ['downloads', 'popups', 'dialogs', 'clipboard-write'],
      })
      const click = (text) => page.raw.frameLocator('iframe').frameLocator('iframe').getByText(text).click()

      const [download] = await Promise.all([page.raw.waitForEvent('download'), click('Save')])
      assert.equal(readFileSync(await download.path(), 'utf8'), 'saved')
      page.raw.once('dialog', (dialog) => dialog.accept())
      await click('Ask')
      assert.equal(await nextLog(), 'true')
      await click('Copy')
      assert.equal(await nextLog(), 'copied')
      const [tab] = await Promise.all([page.raw.context().waitForEvent('page'), click('Docs')])
      await tab.getByText('Opened').waitFor()
      await tab.close()
    })

    it('gives a modal a name, the focus and a way out, and gives the focus back', async () => {
      await page.raw.getByRole('button', { name: 'Open' }).focus()
      await run({ name: 's', displayName: 'Notes' }, showing('<input aria-label="Note">', 'modal'))
      const dialog = page.raw.getByRole('dialog', { name: 'Notes' })
      await dialog.getByRole('button', { name: 'Close' }).waitFor()
      await page.raw.addScriptTag({ url: '/axe.js' })
      assert.deepEqual(
        await page.evaluate(async () => (await window.axe.run('dialog', { iframes: false })).violations),
        [],
      )
      await dialog.frameLocator('iframe').frameLocator('iframe').getByLabel('Note').press('Escape')
      assert.equal(await nextLog(), 'modal closed')
      assert.equal(await page.evaluate(() => document.activeElement.textContent), 'Open')
      await inScript(`mortise.modal.show('again')`)
      await dialog.getByRole('button', { name: 'Close' }).click()
      assert.equal(await nextLog(), 'modal closed')
    })
  })
}
