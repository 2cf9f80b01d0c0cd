import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { Engine } from 'mortise-engine'
import { inspectPackage, PackageManager, ScriptPlugin } from 'mortise-engine/sandbox'
import { ConfigPlugin, EventbusPlugin, PermissionPlugin, StorePlugin } from 'mortise-engine/services'
import { createHost, zip } from './support.js'

const PACKAGE = zip({ 'mortise.yml': 'id: a\nversion: 1', 'main.js': '' })
const script = (options) => new ScriptPlugin({ name: 's' }, { code: '', ...options })
const packages = (options) => new PackageManager(new Engine(), options)

describe('a setting is refused, and not passed over, for', () => {
  const slips = {
    'a misspelt limits': [() => script({ limit: { time: 1 } }), /"s" has no option "limit"\. .*limits/],
    'a limit outside limits': [() => script({ memory: 1 }), /no option "memory"/],
    'limits that are a number': [() => script({ limits: 100 }), /limits must be an object/],
    'permissions outside the profile': [() => script({ permissions: [] }), /no option "permissions"/],
    'limits in the profile': [
      () => new ScriptPlugin({ name: 's', limits: {} }, { code: '' }),
      /It is an option/,
    ],
    'a misspelt ability': [() => script({ allow: ['popup'] }), /"popup" in the option allow/],
    'abilities that are no list': [() => script({ allow: () => 'popups' }), /list of strings/],
    'a misspelt consent': [() => packages({ concent: () => false }), /no option "concent"/],
    'a misspelt activate': [() => packages().restore({ activte: () => false }), /no option "activte"/],
    'a misspelt sha256': [() => packages().install(PACKAGE, { sha: '00' }), /no option "sha"/],
    'a bare hash': [() => inspectPackage(PACKAGE, '00'), /takes an object of options: sha256/],
    'a misspelt prompt': [() => new PermissionPlugin({ promt() {} }), /no option "promt"/],
    'a misspelt quota': [() => new ConfigPlugin({ qouta: 1 }), /no option "qouta"/],
    'a misspelt list of events': [() => new EventbusPlugin({ event: [] }), /no option "event"/],
    'a misspelt ownerOf': [() => new StorePlugin({ owner() {} }), /no option "owner"/],
  }
  for (const [slip, [use, message]] of Object.entries(slips)) {
    it(slip, () => assert.rejects(async () => use(), { code: 'INVALID_ARGUMENT', message }))
  }
})

it('the engine’s own limits reach the scripts of a package', async (t) => {
  const host = await createHost(t)
  const manager = host.packages({ thread: 'host', maxMessageSize: 1000 })
  const main = `mortise.expose({ text: (length) => 'x'.repeat(length) })`
  await manager.install(zip({ 'mortise.yml': 'id: a\nversion: 1', 'main.js': main }))
  assert.equal(await host.call('a', 'text', 3), 'xxx')
  await assert.rejects(host.call('a', 'text', 2000), /maxMessageSize/)
  await manager.uninstall('a')
})
