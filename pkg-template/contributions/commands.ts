import { keepsRules, Plugin } from '../host/internal.js'
import { incomingCall, mayCall } from './engine-access.js'
import { idFrom } from './ids.js'
import { parseList } from './json.js'
import { Registry } from './registry.js'
import { runCommand } from './run.js'
import type { Command } from './types.js'

/** A day. The call that `execute` makes has the deadlines of the command's own plugin, which come first. */
const EXECUTE_TIMEOUT = 24 * 60 * 60 * 1000

/** The `commands` service. A plugin that calls `execute` is judged as the caller of the command's method. */
export class CommandsPlugin extends Plugin {
  /** @internal */
  readonly [keepsRules] = true

  constructor() {
    super({ name: 'commands', methods: ['list', 'execute'], concurrent: true })
    this.setOptions({ queueTimeout: EXECUTE_TIMEOUT })
  }

  /** Every declared command. A plugin that calls it gets those that it may run. */
  list(): Command[] {
    return parseList(Registry.behind(this, 'list').rules.commands())
  }

  /** Runs a command, which starts its plugin, and resolves with what its method gives. */
  async execute(id: string, ...args: unknown[]): Promise<unknown> {
    return runCommand(Registry.behind(this, 'execute'), id, args)
  }

  /** @internal */
  protected override callPluginMethod(key: string, args: unknown[]): unknown {
    const call = incomingCall(this, key)
    const { caller, runtime } = call
    if (caller && key === 'execute') {
      const id = idFrom(caller.name, 'The id of a command', args[0])
      return runCommand(Registry.of(runtime), id, args.slice(1), caller, call)
    }
    if (caller && key === 'list') {
      return this.list().filter(({ owner, method }) => mayCall(runtime, caller.name, owner, method))
    }
    return super.callPluginMethod(key, args)
  }
}
