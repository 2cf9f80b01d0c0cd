import { keysFor, type KeyForwarding } from '../common/contributions.js'
import { describe, errorCode, failure } from '../common/errors.js'
import { KeyReader } from '../dom/keys.js'
import { emitLive, keepsRules, Plugin, release, type PluginRecord } from '../host/internal.js'
import { incomingCall } from './engine-access.js'
import { parseList, toJson } from './json.js'
import { Keymap, type RankedBinding } from './keymap.js'
import { Registry } from './registry.js'
import { runCommand, runPicked } from './run.js'
import type { Keybinding, KeybindingRule } from './types.js'

const argumentsOf = ({ args }: RankedBinding) => (args === undefined ? [] : [structuredClone(args)])

/** The `keybindings` service: runs the commands of the keys that are pressed in the page, and in plugins' frames. */
export class KeybindingsPlugin extends Plugin {
  /** @internal */
  readonly [keepsRules] = true
  readonly #reader = new KeyReader()
  #keymap: Keymap | undefined
  #stopWatching: (() => void) | undefined

  constructor() {
    super({
      name: 'keybindings',
      methods: ['getForwarded', 'forward'],
      events: ['changed'],
      concurrent: true,
    })
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'KeybindingsPlugin'
  }

  /** The bindings of this platform whose commands exist, in order of precedence. */
  list(): Keybinding[] {
    const bindings = structuredClone(this.#current('list').bindings)
    for (const binding of bindings) delete binding.caller
    return bindings
  }

  /** Replaces the user's own rules, which the host stores. Returns a message for each that is skipped as malformed. */
  setUserBindings(rules: readonly KeybindingRule[]): string[] {
    const registry = Registry.behind(this, 'setUserBindings')
    if (!Array.isArray(rules)) throw failure('INVALID_ARGUMENT', 'setUserBindings needs a list of rules.')
    const problems = parseList<string>(registry.rules.setUserKeys(toJson('Key bindings', rules)))
    registry.changed()
    return problems.map((problem) => `${problem}.`)
  }

  /** Takes a `keydown` of the page, and runs its command, if it has one. A failure becomes a diagnostic. */
  handle(event: KeyboardEvent): void {
    const { registry, active } = this.#current('handle')
    const keys = this.#reader.read(event, [...active.keys()])
    const binding = keys === undefined ? undefined : active.get(keys)
    if (!binding) return
    const running = runPicked(registry, binding.command, binding.caller, argumentsOf(binding))
    reportFailure(registry, binding, running)
  }

  /** @internal */
  override activate() {
    const registry = Registry.behind(this, 'activate')
    const summarise = () =>
      [registry.profileRevision, JSON.stringify([...this.#current('emit').active])].join()
    let last = summarise()
    this.#stopWatching = registry.watch(() => {
      const before = last
      last = summarise()
      if (last !== before) emitLive(this, 'changed')
    })
    return super.activate()
  }

  /** @internal */
  override [release](): void {
    this.#stopWatching?.()
  }

  /** @internal */
  [keysFor](plugin: string): KeyForwarding {
    const registry = Registry.behind(this, 'forward')
    const isHere = () => registry.runtime.find(this.name)?.plugin === this
    const forwarded = () => (isHere() ? this.#current('forward').forwardedBy(plugin) : [])
    return {
      watch(listener) {
        listener(forwarded())
        return registry.watch(() => listener(forwarded()))
      },
      forward: (keys) => {
        const record = registry.runtime.find(plugin)
        if (record && isHere()) this.#forward(record, keys)
      },
    }
  }

  /** @internal */
  protected override callPluginMethod(key: string, args: unknown[]): unknown {
    const { caller } = incomingCall(this, key)
    if (caller && key === 'getForwarded') return [...this.#current(key).forwardedBy(caller.name)]
    if (caller && key === 'forward') return this.#forward(caller, args[0])
    return super.callPluginMethod(key, args)
  }

  /** A frame can say that any key was pressed, so the command runs as its plugin. Says whether one does. */
  #forward(from: PluginRecord, keys: unknown): boolean {
    const keymap = this.#current('forward')
    const isForwarded = typeof keys === 'string' && keymap.forwardedBy(from.name).includes(keys)
    const binding = isForwarded ? keymap.active.get(keys) : undefined
    if (!binding) return false
    const { registry } = keymap
    reportFailure(registry, binding, runCommand(registry, binding.command, argumentsOf(binding), from))
    return true
  }

  #current(method: string): Keymap {
    const registry = Registry.behind(this, method)
    if (this.#keymap?.registry !== registry || this.#keymap.revision !== registry.revision) {
      this.#keymap = new Keymap(registry)
    }
    return this.#keymap
  }
}

/** Nobody waits for the command of a key. */
function reportFailure(
  { runtime }: Registry,
  { command, key }: RankedBinding,
  running: Promise<unknown>,
): void {
  running.catch((cause) => {
    if (runtime.disposal) return
    const message = `The command "${command}" (${key}) failed: ${describe(cause)}`
    runtime.diagnostics.report({ code: errorCode(cause), plugin: command.split('.')[0], message, cause })
  })
}
