import assert from 'node:assert/strict'
import { after, afterEach, before, beforeEach } from 'node:test'
import { launch } from '../../support/index.js'
import { Guest } from './guest.js'
import { Host } from './host.js'
import { acceptRemotes } from './remote.js'
import { serveSite } from './site.js'
import { startSocketPeer } from './socket-peer.js'

/** The class and the path of each kind of guest. By default frames are on the other site, and workers on the host's. */
const kinds = {
  'plugin-webview': ['IframePlugin', '/webview'],
  'plugin-iframe': ['IframePlugin', '/iframe'],
  'mortise client': ['IframePlugin', '/mortise'],
  'late frame': ['IframePlugin', '/late'],
  'bare frame': ['IframePlugin', '/bare'],
  '2018 client': ['IframePlugin', '/2018'],
  worker: ['WebWorkerPlugin', '/worker.js'],
  'late worker': ['WebWorkerPlugin', '/late.js'],
  'bare worker': ['WebWorkerPlugin', '/bare.js'],
  'plugin-ws': ['WebsocketPlugin'],
}

/** One published client on each transport. */
export const transports = ['plugin-webview', 'worker', 'plugin-ws']

/**
 * One browser and one host page for the enclosing suite. Each test gets a new engine, and fails if it
 * leaves an uncaught error in the host, or a frame that outlives the engine.
 */
export class Rig {
  #nextRemote
  #loaded = 0
  #hostPath
  /** The `id` in the URL of each guest, by the guest's name. */
  #ids = new Map()

  constructor(browserName) {
    this.browserName = browserName
    before(async () => {
      this.site = await serveSite()
      this.#nextRemote = acceptRemotes(this.site.http)
      this.page = await launch(browserName)
      await this.#loadHost()
    })
    beforeEach(() => this.host.run(({ setUp }) => setUp()))
    afterEach(() => this.#tearDown())
    after(async () => {
      await this.page?.close()
      this.site?.close()
    })
  }

  /** A URL whose guest `arrival(name)` waits for. */
  url(path, name = 'guest', origin = this.site.otherOrigin) {
    this.#ids.set(name, `${name}-${++this.#loaded}`)
    return `${origin}${path}?${new URLSearchParams({ id: this.#ids.get(name) })}`
  }

  /** The next guest to load from the URL made for `name`. */
  async arrival(name = 'guest') {
    return new Guest(await (this.#ids.has(name) ? this.#nextRemote(this.#ids.get(name)) : this.peer.next()))
  }

  /** Registers a guest, by default under the name `guest`. A socket's far end is `this.peer`. */
  async register(kind, { name = 'guest', origin, ...profile } = {}, options = {}) {
    const [className, path] = kinds[kind]
    if (className === 'IframePlugin') {
      Object.assign(profile, { url: this.url(path, name, origin), location: 'sidePanel' })
    } else if (className === 'WebWorkerPlugin') {
      profile.url = this.url(path, name, origin ?? this.site.origin)
    } else {
      this.peer = await startSocketPeer()
      profile.url = this.peer.url
    }
    await this.host.register(className, { name, ...profile }, options)
  }

  /** Registers and activates a guest. */
  async start(kind, profile = {}, options = {}) {
    await this.register(kind, profile, options)
    await this.host.activate(profile.name)
    return this.arrival(profile.name)
  }

  /** Gets a call under way that `guest` never answers. `rejected` resolves once it has failed with `code`. */
  async hang(guest, code) {
    const rejected = assert.rejects(this.host.call('guest', 'hang'), { code })
    await guest.until(({ client }) => client.hanging)
    return { rejected }
  }

  /** Moves to another host page for the rest of this test. */
  async openHost(path) {
    await this.#loadHost(path)
    await this.host.run(({ setUp }) => setUp())
  }

  async #loadHost(path = '/host') {
    this.#hostPath = path
    await this.page.goto(this.url(path, 'host', this.site.origin))
    this.host = new Host(await this.#nextRemote(this.#ids.get('host')))
  }

  async #tearDown() {
    try {
      assert.deepEqual(await this.host.run(({ tearDown }) => tearDown()), [], 'Frames outlived the engine.')
      assert.deepEqual(await this.page.errors(), [], 'The host had uncaught errors.')
      if (this.#hostPath !== '/host') await this.#loadHost()
    } catch (error) {
      await this.#loadHost()
      throw error
    } finally {
      this.peer?.close()
      this.peer = undefined
      this.#ids.clear()
    }
  }
}
