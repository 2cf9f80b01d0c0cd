import assert from 'node:assert/strict'
import { after, afterEach, before, describe, test } from 'node:test'
import { browserNames, bundle, bundleSource, html, launch, serve } from '../support/index.js'

const fixture = (name) => bundle(new URL(`fixtures/${name}`, import.meta.url))
const files = {
  '/': html('<script type="module" src="/host.js"></script>'),
  '/host.js': fixture('host.js'),
  '/frame.html': html('<input aria-label="Text"><script type="module" src="/guest.js"></script>'),
  '/guest.js': fixture('guest.js'),
  '/json.js': bundleSource(`import 'vscode-json-languageserver/out/browser/jsonServerMain.js'`, {
    mainFields: ['browser', 'module', 'main'],
    // Its own build gets this from its bundler too.
    define: { setImmediate: 'setTimeout' },
  }),
}

for (const browser of browserNames) {
  describe(browser, () => {
    let page
    let server
    const reload = async () => {
      await page.goto(server.origin)
      await page.until(() => 'host' in window)
    }
    const nextLine = () => page.until(() => host.lines.shift())

    /** Presses Ctrl+Alt and a letter in a frame: with the keyboard where the driver has one. */
    async function pressIn(frame, key) {
      if (page.raw)
        return page.raw.frameLocator(`#plugin-${frame}`).getByLabel('Text').press(`Control+Alt+${key}`)
      await page.evaluate((...args) => host.user.call(...args), frame, 'press', {
        key,
        ctrlKey: true,
        altKey: true,
      })
    }

    before(async () => {
      server = await serve({ ...files })
      page = await launch(browser)
      await reload()
      await page.evaluate(() => host.install().then(() => {}))
    })
    afterEach(async () => assert.deepEqual(await page.errors(), []))
    after(async () => {
      await page?.close()
      server?.close()
    })

    test('a script’s view forwards the keys that the script may run, and its page sees nothing of it', async () => {
      await reload()
      const view = `<script>
        addEventListener('message', () => parent.postMessage('a stray message', '*'))
        const press = (key) => !dispatchEvent(new KeyboardEvent('keydown', { key, ctrlKey: true, altKey: true, cancelable: true }))
        const trying = setInterval(() => {
          if (!press('w')) return
          clearInterval(trying)
          parent.postMessage(press('f') ? 'f was taken' : 'f was left', '*')
        }, 20)
      </script>`
      await page.evaluate((markup) => host.user.call('zip', 'show', markup), view)
      assert.deepEqual([await nextLine(), await nextLine()].toSorted(), [
        'Hello from the worker',
        'f was left',
      ])
      assert.deepEqual(await page.evaluate(() => [host.lines, host.activeGuests()]), [[], ['zip', 'worker']])
    })

    for (const name of ['frame', 'worker', 'zip']) {
      test(`a ${name} is listed before it is loaded, runs by command and key, keeps its setting, and goes whole`, async () => {
        const inPalette = () =>
          page.evaluate(
            (id) => host.contributions.menu('commandPalette').some(({ command }) => command === id),
            `${name}.greet`,
          )
        await reload()
        assert.equal(await inPalette(), true)
        assert.deepEqual(await page.evaluate(() => [host.activeGuests(), frames.length]), [[], 0])

        await page.evaluate((id) => host.commands.execute(id), `${name}.twice`)
        assert.deepEqual([await nextLine(), await nextLine()], Array(2).fill(`Hello from the ${name}`))
        assert.deepEqual(await page.evaluate(() => host.activeGuests()), [name])

        await page.evaluate((key) => host.settings.update(key, 'Ahoy'), `${name}.greeting`)
        await reload()
        await page.evaluate(
          (key) => dispatchEvent(new KeyboardEvent('keydown', { key, ctrlKey: true, altKey: true })),
          name[0],
        )
        assert.equal(await nextLine(), 'Ahoy')

        await page.evaluate(() => host.commands.execute('panel.open', 'bystander'))
        assert.equal(await page.evaluate(() => host.user.call('bystander', 'takesKeys')), true)
        await pressIn('bystander', name[0])
        assert.equal(await nextLine(), 'Ahoy')

        const left = await page.evaluate(async (plugin) => {
          await (plugin === 'zip' ? host.packages.uninstall(plugin) : host.engine.remove(plugin))
          await host.config.clear(plugin)
          const points = ['commands', 'keybindings', 'configuration']
          return points
            .flatMap((point) => host.contributions.list(point))
            .filter(({ owner }) => owner === plugin)
        }, name)
        assert.deepEqual(left, [])
        await page.until(
          async (key) => !(await host.user.call('bystander', 'press', { key, ctrlKey: true, altKey: true })),
          name[0],
        )
        assert.deepEqual(await page.evaluate(() => host.diagnostics), [])

        await reload()
        if (name === 'zip') assert.equal(await inPalette(), false)
        else
          assert.equal(
            await page.evaluate((key) => host.settings.get(key), `${name}.greeting`),
            `Hello from the ${name}`,
          )
      })
    }

    test('a burst of commands that each run their plugin’s own does not block', async () => {
      await reload()
      const count = await page.evaluate(async () => {
        await host.commands.execute('worker.greet')
        await Promise.all(Array.from({ length: 30 }, () => host.user.call('worker', 'twice')))
        return host.lines.length
      })
      assert.equal(count, 61)
    })

    test('a frame keeps the keys of commands that its plugin may not run', async () => {
      await reload()
      const taken = await page.evaluate(async () => {
        await host.user.call('frame', 'takesKeys')
        return host.user.call('frame', 'press', { key: 'w', ctrlKey: true, altKey: true })
      })
      assert.equal(taken, false)
    })

    test('VS Code’s JSON server runs unchanged for CodeMirror’s client, also after a restart', async () => {
      await reload()
      await page.evaluate(async () => {
        const notificationHandlers = {
          'textDocument/publishDiagnostics': (_, { diagnostics }) => host.lines.push(diagnostics[0].message),
        }
        window.client = host.connect('json', { notificationHandlers, timeout: 30_000 })
        await client.initializing
        const textDocument = { uri: 'file:///a.json', languageId: 'json', version: 1, text: '{ "a": }' }
        client.notification('textDocument/didOpen', { textDocument })
      })
      assert.equal(await nextLine(), 'Value expected')
      const symbols = await page.evaluate(async () => {
        const at = { line: 0, character: 7 }
        const contentChanges = [{ range: { start: at, end: at }, text: '1, "b": 2,' }]
        client.notification('textDocument/didChange', {
          textDocument: { uri: 'file:///a.json', version: 2 },
          contentChanges,
        })
        await host.engine.plugins.json.restart()
        return client.request('textDocument/documentSymbol', { textDocument: { uri: 'file:///a.json' } })
      })
      assert.deepEqual(
        symbols.map(({ name }) => name),
        ['a', 'b'],
      )
      assert.equal(await nextLine(), 'Trailing comma')
    })

    test('a server whose script is missing fails the editor’s request, and the host is told why', async () => {
      await reload()
      const failure = await page.evaluate(() =>
        host.connect('missing', { timeout: 30_000 }).initializing.catch(({ message }) => message),
      )
      assert.match(failure, /"missing"/)
      assert.match(await page.until(() => host.diagnostics.join()), /HTTP 404/)
    })
  })
}
