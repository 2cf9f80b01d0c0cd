// Each `commit` goes past one limit, at its default, and gives or throws the words of the refusal.
import { inspectPackage } from 'mortise-engine/sandbox'
import { StorePlugin } from 'mortise-engine/services'
import { until } from '../../support/until.js'
import { zip } from '../support.js'

const MiB = 1024 * 1024
const list = (length, make) => Array.from({ length }, (_, n) => make(n))

/** Runs `body` in a method of a script that has no grants. */
const inScript = (body, options) => async (host) => {
  await host.run('bad', `mortise.expose({ async offend() { ${body} } })`, {
    queueTimeout: 60_000,
    ...options,
  })
  return host.call('bad', 'offend')
}
/** Makes the script's next message `text`, which is an expression. */
const forging = (text, options) =>
  inScript(`const text = ${text}; JSON.stringify = () => text; return {}`, options)
const SHARED = 'let shared = []; for (let n = 0; n < 40; n++) shared = [shared, shared]'
const kept = []
const withNamespace = (host) => ({ thread: 'host', namespaces: { host } })

const flooding = (thread, payload, count) => async (host) => {
  const code = `mortise.on('files', 'changed', () => { for (const end = Date.now() + 100; Date.now() < end; ); })`
  await host.run('bad', code, { thread, permissions: ['on:files.changed'] })
  for (let n = 0; n < count; n++) host.files.emit('changed', payload)
  return (await until(() => host.diagnostics.at(-1))).message
}

const withManifest = (more, files) =>
  zip({ 'mortise.yml': `id: a\nversion: 1\n${more}`, 'main.js': '', ...files })
const reading = (make) => async () => inspectPackage(make())

/** A zip in which the last file's record in the directory points at the first file's data. */
function overlapping() {
  const bytes = Buffer.from(withManifest('', { last: '' }))
  bytes.writeUInt32LE(0, bytes.lastIndexOf('PK\x01\x02') + 42)
  return bytes
}

function withExtraFields() {
  const extra = Object.fromEntries(list(16_000, (n) => [n + 100, new Uint8Array()]))
  return zip(Object.fromEntries(list(70, (n) => [`f${n}`, [new Uint8Array(), { extra }]])))
}

export const OFFENCES = {
  'a script that fills its memory': {
    commit: inScript('const kept = []; for (;;) kept.push(new Uint8Array(1e6))'),
    refusal: /64 MiB of memory/,
  },
  'a flood of output': {
    commit: inScript('const bytes = new Uint8Array(1e6); for (;;) mortise.emit("x", bytes)'),
    refusal: /sent more than 64 MiB/,
  },
  'a short text that stands for millions of objects': {
    commit: forging(`'["emit","x",[' + '{},'.repeat(5e6) + '0]]'`),
    refusal: /sent more than 64 MiB/,
  },
  'a message that nests a million deep': {
    commit: forging(`'["ask",1,"storage.set","k",' + '['.repeat(1e6) + ']'.repeat(1e6) + ']'`),
    refusal: /sent more than 64 MiB/,
  },
  'a log line that is not text': {
    commit: inScript(`${SHARED}; Array.prototype.join = () => shared; console.log()`),
    refusal: /a part of its "log" has the wrong type/,
  },
  'shared parts in an answer': { commit: inScript(`${SHARED}; return shared`), refusal: /maxMessageSize/ },
  'shared parts in a call': {
    commit: inScript(`${SHARED}; await mortise.call('manager', 'updateProfile', { permissions: shared })`),
    refusal: /maxMessageSize/,
  },
  'shared parts in an error that is a value': {
    commit: inScript(`${SHARED}; return [Object.assign(new Error(), { shared })]`),
    refusal: /maxMessageSize/,
  },
  'shared parts that are thrown': {
    commit: inScript(`${SHARED}; throw shared`),
    refusal: /What the script threw would take/,
  },
  'shared parts in an error that is thrown': {
    commit: inScript(`${SHARED}; throw Object.assign(new Error(), { shared })`),
    refusal: /What the script threw would take/,
  },
  'shared parts for a host’s function': {
    commit: inScript(`${SHARED}; host.print(shared)`, withNamespace({ print: JSON.stringify })),
    refusal: /The arguments would take more than 64 MiB/,
  },
  'a flood of timers': {
    commit: inScript('for (let n = 0; n <= 1000; n++) setTimeout(() => {}, 1e6)'),
    refusal: /more than 1000 timers/,
  },
  'a flood of errors': {
    async commit(host) {
      await inScript('for (let n = 0; n < 5000; n++) queueMicrotask(() => { throw n }); await 0')(host)
      return `${host.diagnostics.length} diagnostics`
    },
    refusal: /^\d{3} diagnostics/,
  },
  'a full storage': {
    commit: inScript('for (let n = 0; ; n++) await mortise.storage.set(`${n}`, "x".repeat(1e6))'),
    refusal: /storage of "bad" is full/,
  },
  'a flood of storage requests': {
    commit: inScript('await Promise.all(Array.from({ length: 10001 }, () => mortise.storage.get("k")))'),
    refusal: /Too many storage and asset requests/,
  },
  'an endless path of an asset': {
    commit: inScript(String.raw`await mortise.assets.text('\u0301'.repeat(1e6) + '\u0316'.repeat(1e6))`),
    refusal: /at most 1024 characters/,
  },
  'events that a script in a worker leaves unread': {
    commit: flooding('worker', 'x'.repeat(MiB), 400),
    refusal: /128 MiB of messages unread/,
  },
  'events that a script on the host’s thread leaves unread': {
    commit: flooding('host', 'x'.repeat(MiB), 400),
    refusal: /128 MiB of messages unread/,
  },
  'functions that the host holds': {
    commit: inScript(
      'for (;;) host.keep(...Array.from({ length: 1000 }, () => () => {}))',
      withNamespace({ keep: (...callbacks) => kept.push(callbacks) }),
    ),
    refusal: /holds 100000 of this script's functions/,
  },
  'promises that the host leaves pending': {
    commit: inScript('for (;;) host.wait()', withNamespace({ wait: () => new Promise(() => {}) })),
    refusal: /10000 of the host's promises are pending/,
  },
  'a full share of the store': {
    async commit(host) {
      host.engine.register(new StorePlugin({ writable: ['data'] }))
      const body =
        'for (let n = 0; ; n++) await mortise.$store.updateDataItem(`${n}`, { text: "x".repeat(4e6) })'
      return inScript(body, { permissions: ['store.*', 'on:store.*'] })(host)
    },
    refusal: /past its quota/,
  },

  'a long manifest': {
    commit: reading(() => withManifest('#'.repeat(40 * MiB))),
    refusal: /larger than 256 KiB/,
  },
  'a deep manifest': {
    commit: reading(() => withManifest(`author: ${'['.repeat(200_000)}`)),
    refusal: /nests more than 100 deep/,
  },
  'aliases that double each other': {
    commit: reading(() =>
      withManifest(`author: [&a0 [], ${list(40, (n) => `&a${n + 1} [*a${n}, *a${n}]`)}]`),
    ),
    refusal: /Aliases add more than 1 MiB/,
  },
  'merges that double each other': {
    commit: reading(() =>
      withManifest(`author: [&a0 {}, ${list(40, (n) => `&a${n + 1} { <<: [*a${n}, *a${n}] }`)}]`),
    ),
    refusal: /Aliases add more than 1 MiB/,
  },
  'an endless name of a script': {
    commit: reading(() => withManifest(`scripts: ${'\u0301'.repeat(100_000)}`)),
    refusal: /an item of more than 1024 characters/,
  },
  'an endless path in a zip': {
    commit: reading(() => withManifest('', { ['x'.repeat(60_000)]: '' })),
    refusal: /a path of more than 1024 characters/,
  },
  'files that overlap in a zip': { commit: reading(overlapping), refusal: /overlaps another file/ },
  'a zip of extra fields': { commit: reading(withExtraFields), refusal: /more than 64 extra fields/ },
  'a zip that would unpack to too much': {
    commit: reading(() => withManifest('', { big: new Uint8Array(51 * MiB) })),
    refusal: /unpack to more than 50 MiB/,
  },
}
