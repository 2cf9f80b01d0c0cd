import assert from 'node:assert/strict'
import { json } from 'node:stream/consumers'
import { it } from 'node:test'
import { expectRows } from './open.js'

export function recording(rig) {
  /** The trace event that opens each recorded call. */
  const calls = async () => {
    const { traceEvents } = await rig.page.evaluate(() => inspector.trace())
    return traceEvents.filter(({ ph, name }) => ph === 'b' && name !== 'queued')
  }

  it('keeps only the latest entries', async () => {
    await rig.page.evaluate(async () => {
      for (let call = 0; call < 6000; call++) await editor.call('files', 'read')
    })
    assert.equal((await calls()).length, 5000)
    await rig.page.raw.getByText('200 of 5000').waitFor()
    await rig.page.evaluate(() => {
      inspector.capacity = 3
      for (const event of 'abcde') files.emit(event)
    })
    await expectRows(rig.page, ['What'], [['files.e'], ['files.d'], ['files.c']])
  })

  it('records payloads only on request', async () => {
    await rig.page.evaluate(() => editor.call('files', 'read', 'secret'))
    await rig.page.raw.getByLabel('Record payloads').check()
    await rig.page.evaluate(() => editor.call('files', 'read', 'shown'))
    await expectRows(rig.page, ['Outcome'], [['doneargs ["shown"]result "text of shown"'], ['done']])
    assert.doesNotMatch(JSON.stringify(await calls()), /secret/)
  })

  it('copies any payload or name into a short text, without running its getters', async () => {
    await rig.page.evaluate(async () => {
      inspector.recordPayloads = true
      const loop = { big: 1n }
      loop.self = loop
      const { proxy, revoke } = Proxy.revocable({}, {})
      revoke()
      const getter = Object.defineProperty({}, 'x', { enumerable: true, get: () => (window.ran = true) })
      for (const value of [
        loop,
        getter,
        proxy,
        document.body,
        new Uint8Array(9),
        Array.from({ length: 1e6 }),
      ]) {
        await editor.call('files', 'echo', value)
      }
      loop.big = 'changed later'
      await editor.call('files', 'm'.repeat(1e6), 'x'.repeat(1e6)).catch(() => {})
    })
    const recorded = await calls()
    assert.deepEqual(
      recorded.slice(0, 5).map(({ args }) => args.args),
      [
        '[{"big": 1n, "self": [circular]}]',
        '[{"x": [getter]}]',
        '[[unreadable]',
        '[[HTMLBodyElement]]',
        '[[Uint8Array of 9 bytes]]',
      ],
    )
    assert.equal(recorded.length, 7)
    assert.ok(JSON.stringify(recorded).length < 12_000)
    assert.equal(await rig.page.evaluate(() => window.ran), undefined)
  })

  it("exports Chrome's trace format, with a closed slice for each call", async () => {
    const { page } = rig
    await page.evaluate(async () => {
      await editor.call('files', 'fail', 'Disk full').catch(() => {})
      files.emit('changed')
      void Promise.all([editor.call('files', 'hold'), preview.call('files', 'read')])
    })
    const downloading = page.raw.waitForEvent('download')
    await page.raw.getByRole('button', { name: 'Export trace' }).click()
    const { traceEvents, otherData } = await json(await (await downloading).createReadStream())
    assert.deepEqual(otherData, { format: 'mortise-trace', version: 1 })
    const having = (phase) => traceEvents.filter(({ ph }) => ph === phase)
    assert.deepEqual(
      having('M').map(({ args }) => args.name),
      ['files'],
    )
    assert.deepEqual(
      having('i').map(({ name }) => name),
      ['files.changed'],
    )
    const slices = having('b').filter(({ args }) => args)
    assert.deepEqual(
      slices.map(({ name, args }) => [name, args.from, args.status, args.message]),
      [
        ['files.fail', 'editor', 'failed', 'Disk full'],
        ['files.hold', 'editor', 'running', undefined],
        ['files.read', 'preview', 'queued', undefined],
      ],
    )
    for (const { id, name } of slices) {
      const own = traceEvents.filter((event) => event.id === id)
      assert.deepEqual(
        own.map((event) => `${event.ph} ${event.name}`),
        [`b ${name}`, 'b queued', 'e queued', `e ${name}`],
      )
      assert.deepEqual(
        own,
        own.toSorted((a, b) => a.ts - b.ts),
      )
    }
  })

  it('records while hidden or moved, and not while out of the document', async () => {
    await rig.page.evaluate(async () => {
      const held = editor.call('files', 'hold')
      inspector.hidden = true
      document.body.append(inspector)
      await new Promise((resolve) => setTimeout(resolve))
      files.held[0]()
      await held

      const unseen = editor.call('files', 'hold')
      inspector.remove()
      await new Promise((resolve) => setTimeout(resolve))
      files.held[1]()
      await unseen
      await editor.call('files', 'echo')

      document.body.append(inspector)
      inspector.hidden = false
      await editor.call('files', 'read')
    })
    await expectRows(
      rig.page,
      ['What', 'Outcome'],
      [
        ['files.read', 'done'],
        ['files.hold', 'unknown'],
        ['files.hold', 'done'],
      ],
    )
  })

  it('works as a plain element, even with properties set before its upgrade', async () => {
    await rig.page.evaluate(async () => {
      const element = document.implementation.createHTMLDocument().createElement('mortise-inspector')
      Object.assign(element, { engine, capacity: 1 })
      inspector.replaceWith(element)
      window.inspector = element
      await editor.call('files', 'echo')
      await editor.call('files', 'read')
    })
    await expectRows(rig.page, ['What'], [['files.read']])
  })

  it('outlives its engine', async () => {
    await rig.show('Plugins')
    await rig.page.evaluate(() => engine.dispose())
    await rig.page.raw.getByText('No plugin is registered.').waitFor()
  })

  it('refuses bad arguments by name', async () => {
    const { page } = rig
    await assert.rejects(
      page.evaluate(() => mountInspector(manager)),
      /needs an Engine/,
    )
    await assert.rejects(
      page.evaluate(() => mountInspector()),
      /needs an Engine/,
    )
    await assert.rejects(
      page.evaluate(() => mountInspector(engine, null)),
      /element to mount in, but got null/,
    )
    await assert.rejects(
      page.evaluate(() => (inspector.capacity = 0)),
      /positive integer/,
    )
    assert.equal(await page.raw.locator('mortise-inspector').count(), 1)
  })
}
