import { mayCall } from './engine-access.js'
import { parseList } from './json.js'
import type { Registry } from './registry.js'
import { findCommand } from './run.js'
import type { Keybinding } from './types.js'

/** `caller` is the plugin that is judged as the caller of the command, where that is not the host. */
export type RankedBinding = Keybinding & { caller?: string }

/** The rules' choice among the key bindings, at one revision of the registry. */
export class Keymap {
  readonly revision: number
  readonly bindings: RankedBinding[]
  /** What each key would run. */
  readonly active: Map<string, RankedBinding>
  readonly #forwarded = new Map<string, string[]>()

  constructor(readonly registry: Registry) {
    const grants = { mayCall: mayCall.bind(undefined, registry.runtime) }
    this.bindings = parseList(registry.rules.keybindings(grants))
    this.active = new Map(
      this.bindings.filter(({ active }) => active).map((binding) => [binding.key, binding]),
    )
    this.revision = registry.revision
  }

  /** The keys that a plugin may forward. One that a third plugin has bound would need two callers, and is left out. */
  forwardedBy(plugin: string): string[] {
    const { registry } = this
    const mayRun = ({ command, caller = plugin }: RankedBinding) => {
      const found = findCommand(registry, command)
      return caller === plugin && found && mayCall(registry.runtime, plugin, found.owner, found.method)
    }
    const keys = this.#forwarded.get(plugin) ?? [...this.active.values()].filter(mayRun).map(({ key }) => key)
    this.#forwarded.set(plugin, keys)
    return keys
  }
}
