import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { until } from '../support/until.js'
import { FETCHER, serveFetches } from './fetch-site.js'
import { createHost } from './support.js'

async function setUp(t, domainsOf = (site) => [site.otherOrigin]) {
  const [host, site] = await Promise.all([createHost(t), serveFetches()])
  t.after(() => site.close())
  await host.run('s', FETCHER, {
    thread: 'host',
    network: domainsOf(site),
    limits: { memory: 16 * 1024 * 1024 },
  })
  const get = (...args) => host.call('s', 'get', ...args)
  return { host, site, get, base: site.otherOrigin, run: (source) => host.call('s', 'run', source) }
}

describe('a script’s fetch in Node', () => {
  it('sends and reads text, forms and JSON', async (t) => {
    const { get, run, base } = await setUp(t)
    assert.deepEqual(await get(`${base}/data`), { status: 200, redirected: false, text: 'dätä' })
    assert.equal((await get(`${base}/gone`)).status, 404)
    const posting = `fetch(new URL('${base}/echo'), { method: 'POST', body: new URLSearchParams({ a: 'b c' }) })`
    assert.deepEqual(await run(`${posting}.then((response) => response.json())`), {
      method: 'POST',
      body: 'a=b+c',
      type: 'application/x-www-form-urlencoded;charset=UTF-8',
    })
  })

  it('reaches only the declared domains, through redirects too', async (t) => {
    const { get, site, base } = await setUp(t)
    const followed = await get(`${base}/redirect?to=/echo`, { method: 'POST', body: 'once' })
    assert.deepEqual(followed, { status: 200, redirected: true, text: '{"method":"GET","body":""}' })
    const elsewhere = `${site.origin}/data`
    for (const url of [
      elsewhere,
      `${base}/redirect?to=${elsewhere}`,
      `${base}/redirect?to=data:,x`,
      base.replace('http', 'https'),
    ]) {
      const { code, isTypeError } = await get(url)
      assert.deepEqual([url, code, isTypeError], [url, 'DENIED', true])
    }
    assert.equal(site.requests.includes(elsewhere), false)
    assert.match((await get('/data')).message, /needs an absolute URL/)
  })

  it('is not opened by "*"', async (t) => {
    const { get, site, base } = await setUp(t, () => ['*'])
    assert.match((await get(`${base}/data`)).message, /is not named in the plugin's "network"/)
    assert.deepEqual(site.requests, [])
  })

  it('refuses an answer that is too large, and goes on', async (t) => {
    const { get, base } = await setUp(t)
    assert.equal((await get(`${base}/large`)).code, 'LIMIT_EXCEEDED')
    assert.equal((await get(`${base}/data`)).text, 'dätä')
  })

  it('runs a few at a time, and ends them on abort and with the script', async (t) => {
    const { host, site, run, base } = await setUp(t)
    await run(`globalThis.stop = new AbortController()
      globalThis.all = Array.from({ length: 1001 }, () =>
        fetch('${base}/hang', { signal: stop.signal }).catch((error) => error.code ?? error.name)); 0`)
    assert.equal(await run('all[1000]'), 'LIMIT_EXCEEDED')
    await until(() => site.hanging.size === 6)
    assert.deepEqual(await run('stop.abort(); Promise.all([all[0], all[999]])'), ['AbortError', 'AbortError'])
    await until(() => site.hanging.size === 0)
    await run(`void fetch('${base}/hang')`)
    await until(() => site.hanging.size === 1)
    await host.manager.deactivatePlugin('s')
    await until(() => site.hanging.size === 0)
    assert.equal(site.requests.length, 7)
  })
})
