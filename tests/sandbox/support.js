import { strToU8, zipSync } from 'fflate'
import { Engine, Plugin, PluginManager } from 'mortise-engine'
import { PackageManager, ScriptPlugin } from 'mortise-engine/sandbox'

/** Far above what a busy machine needs, for tests that are not about time. */
export const PATIENT = { time: 20_000 }

/** A plugin of the host's with something worth protecting. */
class Files extends Plugin {
  constructor() {
    super({ name: 'files', methods: ['read', 'erase', 'whoCalls', 'give', 'fail'] })
  }
  read = (path) => `text of ${path}`
  erase = () => (this.erased = true)
  whoCalls = () => this.currentRequest.from
  give = () => this.gift
  fail() {
    throw Object.assign(new Error('disk full'), { code: 'ENOSPC' })
  }
}

/** An engine that ends with the test `t`, with a `files` plugin. `call` calls as a plugin named `user`. */
export async function createHost(t) {
  const [engine, manager, files] = [new Engine(), new PluginManager(), new Files()]
  const user = new Plugin({ name: 'user' })
  const diagnostics = []
  const logs = []
  engine.onDiagnostic((diagnostic) => diagnostics.push(diagnostic))
  engine.register([manager, files, user])
  await manager.activatePlugin(['files', 'user'])
  t.after(() => engine.dispose())
  const common = { limits: PATIENT, onLog: (line) => logs.push(line) }

  return {
    engine,
    manager,
    files,
    user,
    diagnostics,
    logs,
    call: (...args) => user.call(...args),
    /** Registers and starts a script. */
    async run(name, code, { permissions, network, limits, ...options } = {}) {
      const plugin = new ScriptPlugin(
        { name, permissions, network },
        { ...common, code, limits: { ...PATIENT, ...limits }, ...options },
      )
      engine.register(plugin)
      await manager.activatePlugin(name)
      return plugin
    },
    /** A package manager that agrees to everything and lists what it was asked in `asked`. */
    packages(options) {
      const asked = []
      const consent = (request) => asked.push(request) > 0
      const packages = new PackageManager(engine, { ...common, consent, ...options })
      return Object.assign(packages, { asked })
    },
  }
}

/** Empties the package store, which in Node is shared by the process. */
export async function uninstallAll(packages) {
  for (const { manifest } of await packages.list()) await packages.uninstall(manifest.id)
}

/** A zip of `{ path: text or bytes }`. */
export function zip(files, options) {
  const bytes = (content) => (typeof content === 'string' ? strToU8(content) : content)
  return zipSync(
    Object.fromEntries(Object.entries(files).map(([path, content]) => [path, bytes(content)])),
    options,
  )
}
