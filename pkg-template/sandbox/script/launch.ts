import { encode } from './codec.js'
import { HostRunner } from './host-runner.js'
import { packaged } from './internals.js'
import { NamespaceTable, type NamespaceContext, type NamespaceHooks } from './namespaces.js'
import type { Script, ScriptOptions } from './options.js'
import type { Invoke, Program, Runner, Setup, Turn } from './protocol.js'
import { loadQuickJS } from './quickjs.js'
import { WorkerRunner } from './worker-runner.js'

/** What a launch needs of the session. */
export interface Hooks extends NamespaceHooks, NamespaceContext {
  hasViews: boolean
  turn(turn: Turn): void
}

/** The assets that a script could import. A worker gets a copy, so one that imports nothing gets none. */
function importable(files: Program['files'], assets: ScriptOptions['assets']): Program['modules'] {
  if (!assets || !files.some(([, source]) => /\b(import|export)\b/.test(source))) return new Map()
  return new Map([...assets].filter(([path]) => /\.(m?js|json)$/i.test(path)))
}

/** Loads QuickJS. The function that it gives starts the script on the thread that the host chose. */
export async function prepare({ profile, options, limits }: Script, hooks: Hooks): Promise<() => Runner> {
  const { code, namespaces = {} } = options
  let waits = 0
  const context: NamespaceContext = {
    waitForUser(work) {
      waits++
      return hooks.waitForUser(work)
    },
  }
  const table = new NamespaceTable(
    typeof namespaces === 'function' ? namespaces(profile, context) : namespaces,
    limits.memory,
    hooks,
  )
  const setup: Setup = {
    name: profile.name,
    hasViews: hooks.hasViews,
    hasNetwork: profile.network.length > 0,
    namespaces: table.shape,
    reearth: options[packaged]?.reearth?.(),
  }
  const files: Program['files'] = typeof code === 'string' ? [[`${profile.name}.js`, code]] : code
  const program = { limits, setup: encode(setup), files, modules: importable(files, options.assets) }

  if (options.thread === 'host') {
    const [wasm, { Machine }] = await Promise.all([loadQuickJS(), import('../embedded/machine.js')])
    const invoke: Invoke = (packet) => {
      const before = waits
      const answer = table.invoke(packet)
      return { answer, hasWaitedForUser: waits > before }
    }
    const machine = await Machine.create({ ...program, wasm }, { invoke })
    return () => new HostRunner(machine, hooks.turn)
  }
  const [wasm, { source }] = await Promise.all([loadQuickJS(), import('../embedded/worker.js')])
  return () => new WorkerRunner(source, profile.name, { ...program, wasm }, hooks.turn)
}
