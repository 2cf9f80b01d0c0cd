import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { describe, it } from 'node:test'
import { unzipSync } from 'fflate'
import { inspectPackage, signPackage } from 'mortise-engine/sandbox'
import { createHost, uninstallAll, zip } from './support.js'

const newKeys = () => crypto.subtle.generateKey('Ed25519', true, ['sign', 'verify'])
const hexOf = async ({ publicKey }) =>
  Buffer.from(await crypto.subtle.exportKey('raw', publicKey)).toString('hex')
const [author, stranger] = [await newKeys(), await newKeys()]

const NOTES =
  'mortise.expose({ put: (key) => mortise.storage.set(key, 1), keys: () => mortise.storage.keys() })'
const notes = (version, { more = '', code = NOTES } = {}) =>
  zip({
    'notes/mortise.yml': `id: notes\nversion: ${version}\npermissions: [files.read]\n${more}`,
    'notes/main.js': code,
    'notes/ä/icon.svg': '<svg/>',
  })

/** A host in which `first` is installed and has stored the key `secret`. `answers` are those of the user from then on. */
async function setUp(t, first, answers = []) {
  const host = await createHost(t)
  const asked = []
  const consent = (request) => asked.push(request) === 1 || answers.shift()
  const packages = host.packages({ thread: 'host', consent })
  await uninstallAll(packages)
  await packages.install(first)
  await host.call('notes', 'put', 'secret')
  return { packages, asked, stored: () => host.call('notes', 'keys') }
}

describe('a signature', () => {
  it('is refused with the cause when any part of its zip changes', async () => {
    const files = unzipSync(await signPackage(notes(1), author))
    assert.equal((await inspectPackage(zip(files))).key, await hexOf(author))
    const signature = JSON.parse(Buffer.from(files['mortise.sig']))
    const withField = (fields) => ({ ...files, 'mortise.sig': JSON.stringify({ ...signature, ...fields }) })
    const { 'ä/icon.svg': _icon, ...withoutIcon } = files
    const changes = [
      ...Object.keys(signature.files).map((path) => [
        { ...files, [path]: `${Buffer.from(files[path])}\n` },
        new RegExp(`${path} was changed`),
      ]),
      [{ ...files, 'extra.js': '' }, /extra\.js was added/],
      [withoutIcon, /icon\.svg was removed/],
      [withField({ key: await hexOf(stranger) }), /has not signed this list/],
      [withField({ signature: '1'.repeat(128) }), /has not signed this list/],
      [withField({ files: { ...signature.files, 'main.js': '0'.repeat(64) } }), /has not signed this list/],
      [withField({ key: 'short' }), /in hexadecimal/],
      [withField({ version: 2 }), /not of version 1/],
      [{ ...files, 'mortise.sig': '{' }, /is not JSON/],
    ]
    assert.equal(changes.length, 11)
    for (const [changed, message] of changes) {
      await assert.rejects(inspectPackage(zip(changed)), { code: 'DENIED', message })
    }
  })

  it('can be made anew, and only with a true pair', async () => {
    const again = await signPackage(await signPackage(notes(1), author), stranger)
    assert.equal((await inspectPackage(again)).key, await hexOf(stranger))
    await assert.rejects(signPackage(notes(1), 'secret'), /needs a WebCrypto Ed25519 key pair/)
    await assert.rejects(signPackage(notes(1), { ...author, publicKey: stranger.publicKey }), /not a pair/)
  })
})

describe('a package’s key', () => {
  it('is shown and pinned when an unsigned package gains it, and then updates need no question', async (t) => {
    const { packages, asked, stored } = await setUp(t, notes(1), [true])
    for (const version of [2, 3]) await packages.install(await signPackage(notes(version), author))
    const key = await hexOf(author)
    assert.deepEqual(
      asked.map((request) => request.key),
      [undefined, key],
    )
    assert.equal((await packages.list())[0].key, key)
    assert.deepEqual(await stored(), ['secret'])
  })

  it('keeps out a zip that lacks it, if consent only says true', async (t) => {
    const { packages, asked, stored } = await setUp(t, await signPackage(notes(1), author), [true, true])
    await assert.rejects(packages.install(notes(2)), { code: 'DENIED', message: /is not signed/ })
    await assert.rejects(packages.install(await signPackage(notes(2), stranger)), /another key/)
    const { previous, replaces, added } = asked[2]
    assert.deepEqual(
      [previous, replaces.key, added.permissions],
      [undefined, await hexOf(author), ['files.read']],
    )
    assert.deepEqual(await stored(), ['secret'])
  })

  it('passes on the data only if the user says so, and loses none to a replacement that fails', async (t) => {
    const answers = ['replace', 'inherit', 'replace']
    const { packages, stored } = await setUp(t, await signPackage(notes(1), author), answers)
    await assert.rejects(packages.install(notes(2, { code: 'misspelt()' })), /misspelt/)
    await packages.install(await signPackage(notes(2), stranger))
    assert.deepEqual(await stored(), ['secret'])
    await packages.install(notes(3))
    assert.deepEqual(await stored(), [])
    await packages.install(notes(4, { code: `await mortise.storage.set('own', 1); ${NOTES}` }))
    await packages.install(notes(5))
    assert.deepEqual(await stored(), ['own'])
  })
})

describe('a host', () => {
  const ide = { name: 'ide', version: '2.4.0-beta.1' }

  it('takes only a package whose engines fit, before the user is asked', async (t) => {
    const { version } = createRequire(import.meta.url)('mortise-engine/package.json')
    const host = await createHost(t)
    const packages = host.packages({ thread: 'host', host: ide })
    await uninstallAll(packages)
    const refusals = {
      '{ mortise: ">=99" }': `needs mortise >=99, but this is mortise ${version}.`,
      '{ ide: ^3 }': 'needs ide ^3, but this is ide 2.4.0-beta.1',
      '{ other: 1.x }': 'is made for other, but this is ide',
      '{ ide: newest }': '"engines.ide" must be a range',
    }
    for (const [engines, reason] of Object.entries(refusals)) {
      await assert.rejects(packages.install(notes(1, { more: `engines: ${engines}` })), ({ message }) =>
        message.includes(reason),
      )
    }
    assert.deepEqual(packages.asked, [])
    const fitting = notes(1, { more: `engines: { mortise: ${version}, other: 1, ide: ^2.3 }` })
    assert.deepEqual((await packages.install(fitting)).errors, [])
    await assert.rejects((await createHost(t)).packages().install(fitting), /has not given its name/)
  })

  it('can refuse a package, also one that is installed, which keeps its data', async (t) => {
    await setUp(t, notes(1))
    const host = await createHost(t)
    const key = await hexOf(author)
    const refuse = async (summary) => (summary.key === key ? undefined : 'it is from a stranger.')
    const packages = host.packages({ thread: 'host', refuse })
    const [{ errors }] = await packages.restore()
    assert.match(errors[0].message, /refuses "notes": it is from a stranger/)
    assert.equal(host.engine.isRegistered('notes'), false)
    await assert.rejects(packages.install(notes(2)), { code: 'DENIED' })
    assert.deepEqual(packages.asked, [])
    await packages.install(await signPackage(notes(2), author))
    assert.deepEqual(await host.call('notes', 'keys'), ['secret'])

    const failing = (await createHost(t)).packages({ refuse: () => Promise.reject(new Error('offline')) })
    await assert.rejects(failing.install(notes(3)), { code: 'HOOK_FAILED', message: /offline/ })
  })
})
