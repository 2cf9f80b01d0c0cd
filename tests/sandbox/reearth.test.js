import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { until } from '../support/until.js'
import { createHost, uninstallAll, zip } from './support.js'

const MANIFEST = `
id: tour
name: Tour
version: 1.0.0
extensions:
  - id: panel
    type: widget
    name: Panel
    widgetLayout:
      defaultLocation: { zone: outer, section: right, area: top }
    schema:
      groups:
        - id: default
          fields:
            - { id: size, type: number, defaultValue: '12' }
            - { id: label, type: string }
        - id: stops
          list: true
          fields:
            - { id: place, type: latlng, defaultValue: { lat: 1.5, lng: 2 } }
  - { id: card, type: infoboxBlock, name: Card }
  - { id: marker, type: primitive, name: Marker }
`

/** Installs the package. `logged(n)` waits for `n` lines, and reads each as JSON. */
async function setUp(t, panel, card = '', options) {
  const host = await createHost(t)
  const packages = host.packages(options)
  await uninstallAll(packages)
  const info = await packages.install(
    zip({ 'tour/reearth.yml': MANIFEST, 'tour/panel.js': panel, 'tour/card.js': card }),
  )
  async function logged(count) {
    await until(() => host.logs.length >= count)
    return host.logs.splice(0).map(({ text }) => JSON.parse(text))
  }
  return { host, packages, info, logged }
}

describe('a Re:Earth package', () => {
  it('runs each extension, with its defaults, under both APIs', async (t) => {
    const panel = `const { widget, list, block } = reearth.extension
      console.log([widget.id, widget.property, widget.layout.location.area, block, list.map((each) => each.extensionType)])
      console.log([reearth.widget.extensionId, reearth.plugin.id, reearth.plugins.instances.length, reearth.apiVersion])`
    const { info, logged, packages } = await setUp(t, panel)
    assert.deepEqual(info.plugins, ['tour/panel', 'tour/card'])
    assert.deepEqual(packages.asked[0].added.network, ['*'])
    assert.deepEqual(await logged(2), [
      ['tour/panel', { default: { size: 12 }, stops: [] }, 'top', null, ['widget', 'infoboxBlock']],
      ['panel', 'tour', 2, '2.0.0'],
    ])
  })

  it('hears `update` when a property changes, and keeps the value', async (t) => {
    const panel = `reearth.on('update', () => console.log(reearth.widget.property))
      reearth.ui.on('update', () => console.log(reearth.extension.widget.property.default.size), { once: true })
      if (reearth.widget.property.default.size === 3) console.log('"kept"')`
    const { packages, logged } = await setUp(t, panel)
    await packages.setProperty('tour/panel', { default: { label: 'A' }, stops: [{}] })
    await packages.setProperty('tour/panel', { default: { size: 3 } })
    assert.deepEqual(await logged(3), [
      { default: { size: 12, label: 'A' }, stops: [{ id: 'stops-0', place: { lat: 1.5, lng: 2 } }] },
      12,
      { default: { size: 3 }, stops: [] },
    ])
    await assert.rejects(packages.setProperty('tour/panel', { defualt: {} }), /no property group "defualt"/)
    await assert.rejects(packages.setProperty('tour/panel'), /must be like \{ group/)
    const next = await createHost(t)
    await next.packages().restore()
    assert.equal(next.logs[0].text, '"kept"')
  })

  it('passes messages between instances, with the true sender', async (t) => {
    const panel = `reearth.extension.on('extensionMessage', (message) => console.log(message))
      reearth.extension.postMessage('tour/card', { hello: 1, dropped() {} })`
    const card = `reearth.on('pluginmessage', ({ data, sender }) => reearth.plugins.postMessage(sender, [data, sender]))`
    const { logged } = await setUp(t, panel, card)
    assert.deepEqual(await logged(1), [{ data: [{ hello: 1 }, 'tour/panel'], sender: 'tour/card' }])
  })

  it('has several instances of an extension, each with its own storage', async (t) => {
    const panel = `reearth.data.clientStorage.setAsync(reearth.widget.id, 1)
      .then(() => reearth.clientStorage.keysAsync())
      .then((keys) => console.log([keys, reearth.widget.property.default.size, reearth.extension.list.length]))`
    const { packages, logged, host } = await setUp(t, panel)
    assert.deepEqual(await logged(1), [[['tour/panel'], 12, 2]])
    const name = await packages.addInstance('tour', 'panel', { default: { size: 5 } })
    assert.deepEqual(await logged(1), [[[name], 5, 3]])
    await packages.removeInstance(name)
    assert.equal(host.engine.isRegistered(name), false)
    assert.deepEqual((await packages.list())[0].plugins, ['tour/panel', 'tour/card'])
  })

  it('is told the name of a map API that the host lacks, while its other extensions run', async (t) => {
    const { info, host } = await setUp(t, '\nreearth.camera.flyTo({})')
    assert.match(info.errors[0].message, /panel\.js:2.*reearth\.camera\.flyTo is a map API/)
    assert.equal(await host.manager.isActive('tour/card'), true)
    await assert.rejects(setUp(t, 'reearth.viewer.tools', 'reearth.layers.add()'), /is a map API/)
  })

  it('may listen for map events and read the viewport without a map', async (t) => {
    const panel = `const never = () => console.log('"heard"')
      for (const api of [reearth, reearth.viewer, reearth.camera, reearth.layers, reearth.viewer.interactionMode]) {
        api.on('select', never)
        api.off('select', never)
      }
      console.log([reearth.viewer.viewport, reearth.viewport.width])`
    const { logged } = await setUp(t, panel)
    assert.deepEqual(await logged(1), [[{ width: 0, height: 0, isMobile: false, query: {} }, 0]])
  })

  it('is told that a widget cannot move itself, and can still store the widget', async (t) => {
    const panel = `try { reearth.widget.moveTo({}) } catch (error) { console.log([error.message]) }
      reearth.clientStorage.setAsync('self', reearth.widget).then(() => console.log('"stored"'))`
    const [[message], stored] = await (await setUp(t, panel)).logged(2)
    assert.match(message, /reearth\.widget\.moveTo is not available/)
    assert.equal(stored, 'stored')
  })

  it('reads file names in Shift-JIS, and Western ones as before', async (t) => {
    const names = { JAPANESE: '\x95\x5c\x8e\xa6.txt', WESTERN_TXT: 'donn\x82es.txt' }
    let bytes = Buffer.from(
      zip({
        'reearth.yml': MANIFEST,
        'panel.js': `Promise.all(['表示.txt', 'données.txt'].map((path) => mortise.assets.text(path))).then(console.log)`,
        'card.js': '',
        JAPANESE: 'east',
        WESTERN_TXT: 'west',
      }),
    ).toString('latin1')
    for (const [placeholder, name] of Object.entries(names)) bytes = bytes.replaceAll(placeholder, name)
    const { packages, logged } = await setUp(t, '')
    await packages.install(Buffer.from(bytes, 'latin1'))
    assert.deepEqual(await logged(1), [['east', 'west']])
  })

  it('uses the map APIs that the host supplies', async (t) => {
    const reearth = {
      camera: { position: { height: 5 } },
      on: (type, listener) => listener(type),
    }
    const panel = `console.log(reearth.camera.position.height)
      try { reearth.camera.orbit() } catch (error) { console.log([error.message]) }
      reearth.on('select', (id) => console.log([id]))`
    const { logged } = await setUp(t, panel, '', { thread: 'host', namespaces: { reearth } })
    assert.deepEqual(await logged(3), [
      5,
      ['reearth.camera.orbit is a map API that this host does not supply.'],
      ['select'],
    ])
  })
})
