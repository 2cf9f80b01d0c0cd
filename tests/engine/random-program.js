// A seeded random program over the public API, with hooks that throw, stall and act on the engine.
import { Engine, Plugin, PluginConnector, PluginManager } from 'mortise-engine'
import { MINUTE, never, SECOND, sleep } from './virtual-time.js'

const NAMES = ['a', 'b', 'c', 'd']
const STEPS = 60
/** How many actions the hooks may take in all, so that a program ends. */
const FUEL = 200

function generator(seed) {
  let state = seed
  return (bound) => {
    state = (state + 0x9e3779b9) | 0
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad)
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97)
    return ((mixed ^ (mixed >>> 15)) >>> 0) % bound
  }
}

/** Runs one program on virtual time, and returns the promises that the engine broke, in words. */
export async function runProgram(seed, advance) {
  const random = generator(seed)
  const pick = (list) => list[random(list.length)]
  const someName = () => pick(NAMES)
  const broken = []
  const pending = new Set()
  const made = []
  let fuel = FUEL

  function attempt(label, action) {
    const entry = { label }
    const note = (error) => {
      if (error instanceof TypeError || error instanceof WebAssembly.RuntimeError) broken.push(error.stack)
    }
    pending.add(entry)
    return (async () => action())()
      .catch(note)
      .finally(() => pending.delete(entry))
  }

  /** What any hook, method or listener does. */
  function misbehave(self, mayHang = true) {
    const choice = fuel-- > 0 ? random(14) : -1
    if (choice === 0) throw new Error('odd')
    if (choice === 1) return Promise.reject(new Error('odd'))
    if (choice === 2 && mayHang) return never()
    if (choice === 3) return sleep(pick([1, 300, 15 * SECOND, 2 * MINUTE]))
    if (choice === 4) void act(self)
    return choice === 5 ? act(self) : undefined
  }

  class Local extends Plugin {
    activate = () => misbehave(this)
    deactivate = () => misbehave(this)
    canDeactivate = async () => (await misbehave(this), random(4) > 0)

    async work(caller) {
      const request = this.currentRequest
      if (request?.from !== caller) broken.push(`${this.name} took ${caller} for ${request?.from}`)
      request?.signal?.addEventListener('abort', () => fuel-- > 0 && act(this))
      await misbehave(this)
      const later = this.currentRequest?.from
      if (later !== caller && later !== '(unknown)')
        broken.push(`${this.name} later took ${caller} for ${later}`)
      if (!random(4)) await this.askUserPermission('work')
    }
  }

  class Queueing extends Local {
    async addRequest(...args) {
      await misbehave(this)
      return super.addRequest(...args)
    }
  }

  class Remote extends PluginConnector {
    connect = async () => (await misbehave(this), this.handshake())
    disconnect = () => misbehave(this)

    async send({ action, id, key }) {
      if (action !== 'request') return
      await (async () => misbehave(this))().catch(Boolean)
      const payload = key === 'handshake' ? ['work'] : undefined
      void this.getMessage({ action: 'response', name: this.name, key, id, payload })
    }
  }

  class Asking extends PluginManager {
    canActivatePlugin = async () => (await misbehave(this), random(6) > 0)
    canDeactivatePlugin = async () => (await misbehave(this), random(6) > 0)
    canCall = async () => (await misbehave(this), true)
    onPluginActivated = () => misbehave(this)
    onPluginDeactivated = () => misbehave(this)
  }

  class Toggling extends Asking {
    async deactivatePlugin(name) {
      await this.getProfile(this.requestFrom)
      if (await this.isActive(name)) await this.toggleActive(name)
    }

    async toggleActive(name) {
      await sleep(random(2))
      return super.toggleActive(name)
    }
  }

  const engine = new Engine()
  const manager = new (pick([PluginManager, Asking, Toggling]))()
  const someTerms = () =>
    pick([
      {},
      {},
      { concurrent: random(2) > 0 },
      { requires: [someName()] },
      { optional: [someName(), someName()] },
      { permissions: [`${someName()}.*`, 'manager.*'] },
      { activationEvents: [`on:${someName()}.changed`] },
    ])

  function register(name) {
    const old = random(3) ? undefined : made.findLast((plugin) => plugin.name === name)
    const Kind = pick([Local, Local, Queueing, Remote])
    const plugin = old ?? new Kind({ name, methods: ['work'], url: 'test:', ...someTerms() })
    engine.register(plugin)
    made.push(plugin)
  }

  function act(self, name = someName()) {
    const call = () => self.call(name, 'work', self.name)
    const tell = (action, key, payload) => self.getMessage?.({ action, name, key, payload, id: random(9) })
    const actions = [
      call,
      call,
      call,
      () => self.cancel(name, pick(['work', undefined])),
      () => self.call('manager', 'activatePlugin', pick([name, [name, someName()]])),
      () => self.call('manager', 'deactivatePlugin', name),
      () => self[pick(['on', 'once', 'subscribe'])](name, pick(['changed', 'queue']), () => misbehave(self)),
      () => self.off(name, 'changed'),
      () => self.emit('changed'),
      () => tell('request', pick(['work', 'handshake']), [self.name]),
      () => tell(pick(['on', 'once', 'off', 'emit', 'cancel']), 'changed', []),
      () => self.restart?.(),
      () => manager.activatePlugin(name),
      () => manager.activatePlugin(NAMES),
      () => manager.deactivatePlugin(name),
      () => manager.toggleActive(name),
      () => manager.updateProfile({ name, ...someTerms() }),
      () => engine.remove(name),
      () => register(name),
      () => register(name),
      () => (delete engine.plugins[name], register(name)),
      () => engine.snapshot(),
      // Enough new names for a sweep, after which ids are used again.
      () =>
        random(20) || Array.from({ length: 2100 }, (_, i) => self.cancel(name, `${fuel}${i}`).catch(Boolean)),
      () => random(30) || engine.dispose(),
    ]
    const action = pick(actions)
    return attempt(`${self.name}, ${name}: ${action}`, action)
  }

  engine.onDiagnostic(({ message, cause }) => {
    if (/did not expect/.test(message) || cause instanceof TypeError) broken.push(cause.stack)
  })
  engine.register(manager)
  NAMES.forEach(register)
  void attempt('start', () => manager.activatePlugin(['manager', ...NAMES]))
  for (let step = 0; step < STEPS; step++) {
    void act(pick(made.slice(-6)))
    const pause = random(4)
    if (pause > 1) await advance(pick([0, 0, 1, 200, 2 * SECOND, 20 * SECOND]))
    else if (pause) await Promise.resolve()
  }
  fuel = 0
  for (let hour = 0; hour < 24 && (!hour || pending.size || engine.snapshot().pending.length); hour++) {
    await advance(60 * MINUTE)
  }
  for (const { label } of pending) broken.push(`still pending: ${label}`)
  for (const task of engine.snapshot().pending) broken.push(`still in the kernel: ${JSON.stringify(task)}`)
  let isDisposed = false
  void engine.dispose().then(() => (isDisposed = true))
  await advance(MINUTE)
  if (!isDisposed) broken.push('dispose is still pending')
  return broken
}
