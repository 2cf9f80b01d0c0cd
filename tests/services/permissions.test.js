import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import axe from 'axe-core'
import { usePage } from './page.js'

/** Runs in the page. `write(caller)` makes a call that needs permission, and its outcome joins `outcomes`. */
async function startHost(profile) {
  const permissions = new mortise.PermissionPlugin({ database })
  class Manager extends mortise.PluginManager {
    canCall(...question) {
      return permissions.ask(...question)
    }
  }
  class Files extends mortise.Plugin {
    write(message) {
      return this.askUserPermission('write', message)
    }
    remove() {
      return this.askUserPermission('remove')
    }
  }
  const engine = new mortise.Engine()
  const manager = new Manager()
  const plugins = {
    linter: new mortise.Plugin({ name: 'linter', url: 'https://lint.example/v1/', ...profile }),
    helper: new mortise.Plugin({ name: 'helper' }),
    files: new Files({ name: 'files', methods: ['write', 'remove'], permission: true, concurrent: true }),
  }
  engine.register([manager, permissions, ...Object.values(plugins)])
  await manager.activatePlugin(['permissions', ...Object.values(plugins).map(({ name }) => name)])
  const [outcomes, diagnostics] = [[], []]
  engine.onDiagnostic(({ message }) => diagnostics.push(message))
  const attempt = (caller, method = 'write', ...args) =>
    void plugins[caller]
      .call('files', method, ...args)
      .catch(mortise.errorCode)
      .then((outcome) => outcomes.push(outcome))
  Object.assign(window, { engine, manager, permissions, plugins, outcomes, diagnostics, attempt })
}

describe('permission prompts', () => {
  const context = usePage('<main><h1>Host</h1><input aria-label="Editor"></main>')
  const inPage = (task, ...args) => context.page.evaluate(task, ...args)
  const start = (profile = {}) => inPage(startHost, profile)
  const attempt = (...args) => inPage((...args) => attempt(...args), ...args)
  const dialog = () => context.page.raw.getByRole('alertdialog')
  const click = (name) => dialog().getByRole('button', { name }).click()
  const closed = () => dialog().waitFor({ state: 'detached' })
  const outcomes = (count) => context.page.until((count) => outcomes.length >= count && outcomes, count)
  const list = () => inPage(() => permissions.list())

  test('"Allow once" and "Deny" answer one call, and are not remembered', async () => {
    await start()
    for (const button of ['Allow once', 'Deny']) {
      await attempt('linter')
      await click(button)
    }
    assert.deepEqual([await outcomes(2), await list()], [[true, false], []])
  })

  test('"Always allow" survives a reload, holds for one origin and method, and can be revoked', async () => {
    await start()
    await attempt('linter')
    await click('Always allow')
    await outcomes(1)
    const answer = {
      from: 'linter',
      origin: 'https://lint.example',
      to: 'files',
      method: 'write',
      allow: true,
    }
    assert.deepEqual(await list(), [answer])

    await context.reload()
    await start({ url: 'https://other.example/v1/' })
    await attempt('linter')
    assert.match(await dialog().innerText(), /comes from https:\/\/other\.example\./)

    await context.reload()
    await start({ url: 'https://lint.example/v2/' })
    await attempt('linter')
    assert.deepEqual(await outcomes(1), [true])
    await attempt('linter', 'remove')
    await click('Always allow')
    await outcomes(2)
    await inPage((answer) => permissions.revoke(answer), answer)
    await inPage(() => permissions.revoke({ from: 'helper' }))
    assert.deepEqual(await list(), [{ ...answer, method: 'remove' }])
    await attempt('linter')
    await click('Deny')
    assert.deepEqual(await outcomes(3), [true, true, false])
  })

  test("a removed plugin's answers can be revoked, and a match that is misspelt is refused", async () => {
    await start()
    for (const [index, caller] of ['linter', 'helper'].entries()) {
      await attempt(caller)
      await click('Always allow')
      await outcomes(index + 1)
    }
    const failures = await inPage(async () => {
      await engine.remove(['linter', 'permissions'])
      await permissions.revoke({ from: 'linter' })
      return Promise.all(
        ['helper', { plugin: 'helper' }].map((match) => failureOf(permissions.revoke(match))),
      )
    })
    for (const failure of failures)
      assert.match(failure, /^revoke takes an object with any of the fields from,/)
    assert.deepEqual(
      (await list()).map(({ from }) => from),
      ['helper'],
    )
  })

  test('code without a web origin is told apart by its whole URL, or by its hash', async () => {
    for (const profile of [{ url: 'ipfs://one' }, { url: 'ipfs://two' }, { url: '', hash: 'abc' }]) {
      await context.reload()
      await start(profile)
      await attempt('linter')
      await click('Always allow')
      await outcomes(1)
    }
    assert.deepEqual(
      (await list()).map(({ origin }) => origin),
      ['ipfs://one', 'ipfs://two', 'package abc'],
    )
  })

  test('a plugin that keeps asking can be denied for good', async () => {
    await start()
    await attempt('linter')
    await click('Deny')
    await attempt('linter')
    await dialog().getByRole('checkbox').check()
    await click('Deny')
    await attempt('linter')
    assert.deepEqual(await outcomes(3), [false, false, false])
    assert.deepEqual(
      (await list()).map(({ allow }) => allow),
      [false],
    )
  })

  test('overlapping prompts come one at a time, and "Always allow" settles the same question behind it', async () => {
    await start()
    await inPage(() => ['linter', 'helper', 'linter'].forEach((caller) => attempt(caller)))
    assert.match(await dialog().innerText(), /^Allow “linter” to call files\.write\?/)
    assert.equal(await context.page.raw.locator('dialog').count(), 1)
    await click('Always allow')
    await dialog().getByText('helper').waitFor()
    await click('Deny')
    assert.deepEqual(await outcomes(3), [true, false, true])
  })

  test('the second half of a double click does not answer the next prompt', async () => {
    await start()
    await attempt('linter')
    await dialog().getByRole('button', { name: 'Allow once' }).dispatchEvent('click', { detail: 2 })
    await click('Deny')
    assert.deepEqual(await outcomes(1), [false])
  })

  for (const [how, end, code] of [
    ['is cancelled', () => plugins.linter.cancel('files', 'write'), 'CANCELED'],
    ['loses its target', () => manager.deactivatePlugin('files'), 'DEACTIVATED'],
    ['loses its caller', () => manager.deactivatePlugin('linter'), 'CANCELED'],
    ['loses the service', () => manager.deactivatePlugin('permissions'), 'CANCELED'],
  ]) {
    test(`a prompt closes when its call ${how}`, async () => {
      await start()
      await attempt('linter')
      await dialog().waitFor()
      await inPage(end)
      await closed()
      const [outcome] = await outcomes(1)
      assert.equal(outcome, code)
      assert.equal(await inPage(() => document.adoptedStyleSheets.length), 0)
    })
  }

  test('a waiting prompt whose call is gone is never shown', async () => {
    await start()
    await inPage(() => [attempt('linter'), attempt('helper'), attempt('linter', 'remove')])
    await dialog().waitFor()
    await inPage(() => plugins.helper.cancel('files', 'write'))
    await click('Allow once')
    assert.match(await dialog().innerText(), /files\.remove/)
  })

  test('an unknown caller is refused without a prompt, even with an answer stored for it', async () => {
    await start()
    const answers = await inPage(async () => {
      await new mortise.Database(database, 1).set(['(unknown)', '', 'files', 'write'], { allow: true })
      return Promise.all(
        ['(unknown)', undefined, 'nobody'].map((from) => permissions.ask(from, 'files', 'write')),
      )
    })
    assert.deepEqual(answers, [false, false, false])
  })

  test('a plugin can neither raise a prompt nor read or revoke answers', async () => {
    await start()
    const codes = await inPage(() =>
      Promise.all(
        ['ask', 'list', 'revoke'].map((method) =>
          plugins.helper.call('permissions', method).catch(mortise.errorCode),
        ),
      ),
    )
    assert.deepEqual(codes, Array(3).fill('NOT_EXPOSED'))
  })

  test('questions that reach `ask` together wait their turn, up to a limit, and remembered ones do not wait', async () => {
    await start()
    await attempt('helper')
    await click('Always allow')
    await outcomes(1)
    await inPage(() => {
      for (let n = 0; n < 101; n++)
        permissions.ask('linter', 'files', 'write').then((answer) => outcomes.push(answer))
    })
    await dialog().waitFor()
    assert.deepEqual(await outcomes(2), [true, false])
    assert.match(await inPage(() => diagnostics.join()), /100 of its prompts are waiting/)
    assert.equal(await inPage(() => permissions.ask('helper', 'files', 'write')), true)
    assert.equal(await context.page.raw.locator('dialog').count(), 1)
    await click('Always allow')
    assert.deepEqual((await outcomes(102)).slice(2), Array(100).fill(true))
  })

  test("a host's own prompt gets the question, and its failure reaches the caller and blocks no later one", async () => {
    await start()
    const result = await inPage(async () => {
      const questions = []
      const prompt = async (question) => {
        if (questions.push(question) === 1) throw new Error('no screen')
        return 'once'
      }
      const own = new mortise.PermissionPlugin({ database, prompt })
      await engine.remove('permissions')
      engine.register(own)
      const ask = () => own.ask('helper', 'files', 'write', 'Why')
      const early = await failureOf(ask())
      await manager.activatePlugin('permissions')
      return [early, await failureOf(ask()), await ask(), questions[1]]
    })
    assert.deepEqual(result, [
      'Activate the plugin "permissions" before asking it.',
      'no screen',
      true,
      {
        from: 'helper',
        origin: '',
        to: 'files',
        method: 'write',
        message: 'Why',
        canRemember: true,
        deniedBefore: false,
      },
    ])
  })

  test('answers of a later format are left untouched, and the person is still asked', async () => {
    const key = ['linter', 'https://lint.example', 'files', 'write']
    await inPage((key) => new mortise.Database(database, 2).set(key, { allow: true }), key)
    await start()
    await attempt('linter')
    await dialog().waitFor()
    assert.deepEqual(await dialog().getByRole('button').allInnerTexts(), ['Deny', 'Allow once'])
    await click('Allow once')
    assert.deepEqual(await outcomes(1), [true])
    assert.match(await inPage(() => diagnostics.join()), /cannot be remembered.*later than version 1/)
    assert.match(await inPage(() => failureOf(permissions.revoke())), /later than version 1/)
    assert.deepEqual(await inPage(() => new mortise.Database(database, 2).entries()), [
      [key, { allow: true }],
    ])
  })

  test('the keyboard starts on Deny, Escape denies, and the focus goes back', async () => {
    const { raw } = context.page
    await start()
    await raw.getByLabel('Editor').focus()
    for (const [index, keys] of [['Tab', 'Tab', 'Enter'], ['Enter'], ['Escape']].entries()) {
      await attempt('linter')
      await dialog().waitFor()
      for (const key of keys) await raw.keyboard.press(key)
      await outcomes(index + 1)
      assert.equal(await inPage(() => document.activeElement.ariaLabel), 'Editor')
    }
    assert.deepEqual(await outcomes(3), [true, false, false])
  })

  test("the dialog passes axe in both colour schemes, and a plugin's text stays text", async () => {
    await start({ name: '<img src=x>' })
    await attempt('linter')
    await click('Deny')
    await attempt('linter', 'write', `<b>now</b>${'!'.repeat(100_000)}`)
    assert.match(await dialog().innerText(), /<img src=x>.*<b>now<\/b>!{390}…/s)
    assert.equal(await dialog().locator('img, b').count(), 0)
    await context.page.raw.evaluate(axe.source)
    for (const scheme of ['light', 'dark']) {
      const violations = await inPage(async (scheme) => {
        document.documentElement.style.colorScheme = scheme
        return (await window.axe.run('dialog')).violations.map(({ id }) => id)
      }, scheme)
      assert.deepEqual(violations, [], scheme)
    }
  })
})
