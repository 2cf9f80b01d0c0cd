import assert from 'node:assert/strict'
import { it } from 'node:test'
import { until } from '../support/index.js'
import { expectRows, rowsOf } from './open.js'

export function views(rig) {
  const traffic = () =>
    rig.page.evaluate(async () => {
      preview.on('files', 'changed', () => {})
      await preview.call('files', 'read', 'a.sol')
      await editor.call('files', 'read', 'a.sol')
      await editor.call('files', 'fail', 'Disk full').catch(() => {})
      files.emit('changed', 'a.sol')
    })

  it('lists plugins with their live state, kind and grants', async () => {
    const { page } = rig
    await rig.show('Plugins')
    const expected = [
      ['editor', 'active', 'no allowlist'],
      ['files', 'active', 'no allowlist'],
      ['idle', 'inactive', 'no allowlist'],
      ['manager', 'active', 'no allowlist'],
      ['preview', 'active', 'files.readon:files.*'],
    ]
    const rows = await expectRows(page, ['Plugin', 'State', 'Grants'], expected)
    assert.equal(
      rows[0].Kind,
      await page.evaluate(() => engine.snapshot().plugins.find((p) => p.name === 'editor').kind),
    )
    await page.evaluate(() => manager.activatePlugin('idle'))
    expected[2][1] = 'active'
    await expectRows(page, ['Plugin', 'State', 'Grants'], expected)
  })

  it('shows calls, events and errors, latest first, and filters them', async () => {
    const { page } = rig
    await traffic()
    const [event, failed, ...reads] = [
      ['files', 'files.changed', 'heard by preview'],
      ['editor', 'files.fail', 'PLUGIN_ERROR Disk full'],
      ['editor', 'files.read', 'done'],
      ['preview', 'files.read', 'done'],
    ]
    const expect = (...rows) => expectRows(page, ['From', 'What', 'Outcome'], rows)
    await expect(event, failed, ...reads)
    await page.raw.getByLabel('Filter').fill('READ -preview')
    await expect(reads[0])
    await page.raw.getByLabel('Filter').fill('')
    for (const [kind, ...rows] of [
      ['Errors', failed],
      ['Events', event],
      ['Calls', failed, ...reads],
      ['Lifecycle'],
    ]) {
      await page.raw.getByLabel('Show').selectOption(kind)
      await expect(...rows)
    }
    await page.evaluate(() => manager.activatePlugin('idle'))
    await expectRows(page, ['What'], [['idle is active'], ['idle is activating']])
  })

  it('shows diagnostics', async () => {
    await rig.page.evaluate(() => {
      editor.on('files', 'changed', () => files.fail('Bad listener'))
      files.emit('changed')
    })
    await rig.page.raw.getByLabel('Show').selectOption('Errors')
    await expectRows(rig.page, ['Kind', 'From', 'What'], [['diagnostic', 'editor', 'LISTENER_FAILED']])
  })

  it('holds a frozen timeline still while it goes on recording', async () => {
    const { page } = rig
    await page.evaluate(() => editor.call('files', 'read'))
    await page.raw.getByLabel('Freeze').check()
    await page.evaluate(() => editor.call('files', 'echo'))
    await rig.show('Timeline')
    assert.equal((await rowsOf(page)).length, 1)
    await page.raw.getByLabel('Freeze').uncheck()
    await expectRows(page, ['What'], [['files.echo'], ['files.read']])
    await page.raw.getByRole('button', { name: 'Clear' }).click()
    await expectRows(page, ['What'], [])
  })

  it('draws who calls whom', async () => {
    await rig.page.evaluate(() => files.on('files', 'changed', () => {}))
    await traffic()
    await rig.show('Graph')
    await expectRows(
      rig.page,
      ['From', 'To', 'Calls', 'Events', 'Failed'],
      [
        ['editor', 'files', '2', '0', '1'],
        ['preview', 'files', '1', '0', '0'],
        ['files', 'preview', '0', '1', '0'],
      ],
    )
    const picture = rig.page.raw.getByRole('img')
    assert.deepEqual(await picture.locator('text').allTextContents(), [
      'editor',
      'files',
      'preview',
      'files',
      'preview',
    ])
    assert.equal(await picture.locator('.link').count(), 3)
    assert.equal(await picture.locator('.link.failed').count(), 1)
    await picture.locator('[data-name=editor]').hover()
    await until(async () => (await picture.locator('.link.faint').count()) === 2)
  })

  it('finds a stuck call, and says what the call behind it waits for', async () => {
    const { page } = rig
    await page.evaluate(() => void Promise.all([editor.call('files', 'hold'), preview.call('files', 'read')]))
    await expectRows(page, ['Outcome'], [['queued'], ['running']])
    await rig.show('Waiting 2')
    const rows = await expectRows(
      page,
      ['From', 'What', 'State'],
      [
        ['editor', 'files.hold', 'running'],
        ['preview', 'files.read', 'queued'],
      ],
    )
    assert.match(rows[1]['Waits for'], /hold/)
    assert.match(rows[1].Age, /^\d+\.\d s$/)

    await page.evaluate(() => files.held[0]())
    await page.raw.getByText('Nothing is waiting.').waitFor()
    await rig.show('Timeline')
    const [read, hold] = await expectRows(page, ['Outcome'], [['done'], ['done']])
    assert.match(read.Queue, /\d s$/)
    assert.match(hold.Run, /\d s$/)
  })

  it('names a plugin or a method that the host lacks, until the host has it', async () => {
    const { page } = rig
    const notices = page.raw.getByRole('status').getByRole('listitem')
    await page.evaluate(async () => {
      await editor.call('udapp', 'getAccounts').catch(() => {})
      await editor.call('files', 'rename').catch(() => {})
      await editor.call('files', 'relay', 'files2', 'read').catch(() => {})
      for (let call = 0; call < inspector.capacity; call++) await editor.call('files', 'read')
    })
    await until(async () => (await notices.count()) === 3)
    assert.deepEqual(await notices.allTextContents(), [
      'files asked for files2.read, but no plugin is named files2.',
      'editor asked for files.rename, but files exposes no such method.',
      'editor asked for udapp.getAccounts, but no plugin is named udapp.',
    ])
    await page.evaluate(() => engine.register(new Plugin({ name: 'udapp', methods: ['getAccounts'] })))
    await notices.filter({ hasText: 'udapp' }).waitFor({ state: 'detached' })
    await page.evaluate(async () => {
      const methods = [...files.profile.methods, 'rename']
      await files.call('manager', 'updateProfile', { methods })
    })
    await notices.filter({ hasText: 'files.rename' }).waitFor({ state: 'detached' })
  })

  it('makes a call from the console, and shows its result or why it failed', async () => {
    const { raw } = rig.page
    await rig.show('Console')
    await raw.getByLabel('Plugin', { exact: true }).fill('files')
    await raw.locator('#methods [value=echo]').waitFor({ state: 'attached' })
    const outcomes = [
      ['echo', '"a", {"b": [1]}', /done \["a", \{"b": \[1\]\}\]/],
      ['echo', '', /done \[\]/],
      ['fail', '"Disk full"', /PLUGIN_ERROR Disk full/],
      ['rename', '', /NOT_EXPOSED/],
      ['echo', '“a”', /INVALID_ARGUMENT.*straight double quotes/],
    ]
    for (const [method, args, outcome] of outcomes) {
      await raw.getByLabel('Method').fill(method)
      await raw.getByLabel('Arguments').fill(args)
      await raw.keyboard.press('Enter')
      await raw.locator('[role=log] > :first-child').filter({ hasText: outcome }).waitFor()
    }
    assert.equal(await raw.locator('[role=log] > *').count(), outcomes.length)
    assert.equal(await raw.getByLabel('Arguments').inputValue(), '“a”')
  })
}
