import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { inspectPackage } from 'mortise-engine/sandbox'
import { createHost, uninstallAll, zip } from './support.js'

const MiB = 1024 * 1024
const asking = (limits, version = 1) =>
  zip({
    'mortise.yml': `id: big\nversion: ${version}\nlimits: ${limits}`,
    'main.js': 'mortise.expose({ take: (size) => new ArrayBuffer(size).byteLength })',
  })

describe('a manifest’s limits', () => {
  it('are read with their units, or refused with an example', async () => {
    const { manifest } = await inspectPackage(asking('{ time: 2.5s, memory: 128 mib }'))
    assert.deepEqual(manifest.limits, { time: 2500, memory: 128 * MiB })
    await assert.rejects(inspectPackage(asking('{ time: 5 }')), /"limits\.time" must be.*5 s/)
    await assert.rejects(inspectPackage(asking('{ stack: 1 MiB }')), /"limits\.stack" is neither/)
  })

  it('are put to the user, again when they rise, and then hold', async (t) => {
    const host = await createHost(t)
    const packages = host.packages({ thread: 'host' })
    await uninstallAll(packages)
    await packages.install(asking('{}'))
    await assert.rejects(host.call('big', 'take', 80 * MiB), /limits\.memory/)
    await packages.install(asking('{ memory: 128 MiB }', 2))
    await packages.install(asking('{ memory: 120 MiB }', 3))
    assert.deepEqual(
      packages.asked.map(({ added }) => added.limits),
      [undefined, { memory: 128 * MiB }],
    )
    assert.equal(await host.call('big', 'take', 80 * MiB), 80 * MiB)

    const stricter = await createHost(t)
    await stricter.packages({ thread: 'host', maxLimits: { memory: 64 * MiB } }).restore()
    await assert.rejects(stricter.call('big', 'take', 80 * MiB), /more than 64 MiB/)
  })

  it('are refused above the host’s ceiling, before the user is asked', async (t) => {
    const host = await createHost(t)
    const refusals = [
      [{}, '{ memory: 1 GiB }', /asks for 1024 MiB of memory.*256 MiB at most/],
      [{ limits: undefined }, '{ time: 11 s }', /10 s at most \(maxLimits\.time\)/],
      [{ limits: undefined, thread: 'host' }, '{ time: 2 s }', /1 s at most/],
      [{ limits: { memory: 32 * MiB } }, '{ memory: 33 MiB }', /32 MiB at most/],
    ]
    for (const [options, limits, reason] of refusals) {
      const packages = host.packages(options)
      await assert.rejects(packages.install(asking(limits)), reason)
      assert.deepEqual(packages.asked, [])
    }
    assert.throws(() => host.packages({ maxLimits: { stack: 1 } }), /stack/)
  })
})
