import type { PluginClient } from '../client/index.js'
import { failure } from '../common/errors.js'
import { CommandsPlugin, SettingsPlugin } from '../contributions/index.js'
import { Engine, type PluginManager, type Registrable } from '../host/index.js'
import { observe, Plugin, type Diagnostic, type Profile, type Untyped } from '../host/internal.js'
import {
  ScriptPlugin,
  type SandboxOptions,
  type ScriptOptions,
  type ScriptProfile,
  type ViewKind,
  type ZipSource,
} from '../sandbox/index.js'
import { bridgeOf } from '../sandbox/script/internals.js'
import { ConfigPlugin, configTable } from '../services/config.js'
import { MemoryTable } from '../services/storage/memory-table.js'
import '../wasm/inline.js'
import { ClientPlugin } from './client-plugin.js'
import { ScriptedManager, type RecordedPrompt } from './prompts.js'
import { Recorder, type RecordedCall, type RecordedEvent } from './recorder.js'
import { createPackagedScript, createScript } from './scripts.js'
import { Stub } from './stub.js'

/** An IDE for one test. What it adds is started at once, and nothing that it stores outlives it. */
export class TestHost {
  readonly engine: Engine = new Engine()
  readonly commands: CommandsPlugin = new CommandsPlugin()
  readonly settings: SettingsPlugin = new SettingsPlugin()
  /** Every diagnostic so far. None of them goes to the console. */
  readonly diagnostics: Diagnostic[] = []
  readonly #manager = new ScriptedManager()
  readonly #caller = new Plugin({ name: 'test' })
  readonly #recorder = new Recorder()
  readonly #scripts = new Map<string, ScriptPlugin>()
  /** The names of the services that a test has not replaced. */
  readonly #services = new Set<string>()

  private constructor() {}

  /** @internal */
  static async start(): Promise<TestHost> {
    const host = new TestHost()
    const { engine } = host
    const services = [new ConfigPlugin({ [configTable]: new MemoryTable() }), host.commands, host.settings]
    for (const { name } of services) host.#services.add(name)
    engine.onDiagnostic((diagnostic) => host.diagnostics.push(diagnostic))
    engine[observe]((observation) => host.#recorder.observe(observation))
    engine.register([host.#manager, host.#caller, ...services])
    await host.#manager.activatePlugin(['test', ...host.#services])
    return host
  }

  get manager(): PluginManager {
    return this.#manager
  }

  /** Every call so far, oldest first, but for the manager's own. */
  get calls(): readonly RecordedCall[] {
    return this.#recorder.calls
  }

  /** Every event so far, oldest first, but for the manager's. */
  get events(): readonly RecordedEvent[] {
    return this.#recorder.events
  }

  /** Every question that a plugin has put to the user so far. */
  get prompts(): readonly RecordedPrompt[] {
    return this.#manager.prompts
  }

  /** Adds a stand-in for a plugin of the IDE. Use what it gives to emit that plugin's events, or to call as it. */
  async stub(name: string, methods: Record<string, (...args: Untyped[]) => unknown> = {}): Promise<Plugin> {
    return this.add(new Stub(name, methods))
  }

  /** Registers and starts a plugin. One named `config`, `commands` or `settings` replaces that service. */
  async add<Added extends Registrable>(plugin: Added): Promise<Added> {
    if (this.#services.delete(plugin?.name)) await this.engine.remove(plugin.name)
    this.engine.register(plugin)
    if (plugin instanceof ScriptPlugin) this.#scripts.set(plugin.name, plugin)
    await this.#manager.activatePlugin(plugin.name)
    return plugin
  }

  /** Adds the client of a frame or a worker. It runs in this thread, and its values are copied as they would be there. */
  async addClient<Client extends PluginClient>(profile: Profile, client: Client): Promise<Client> {
    const plugin = await this.add(new ClientPlugin(profile, client))
    await plugin.catchUp()
    return client
  }

  /** Adds a sandboxed script. Without `placeView`, what it does with a view becomes an event, such as `ui.show`. */
  async addScript(profile: ScriptProfile, options: ScriptOptions): Promise<ScriptPlugin> {
    return this.add(createScript(profile, options))
  }

  /** Adds the script of a zip, as `addScript` does, with all that its manifest asks for and no more. */
  async addPackage(zip: ZipSource, options?: SandboxOptions): Promise<ScriptPlugin> {
    return this.add(await createPackagedScript(zip, options))
  }

  /** Calls a method, as the plugin `test`. */
  async call<Result = Untyped>(name: string, method: string, ...args: unknown[]): Promise<Result> {
    return this.#caller.call(name, method, ...args)
  }

  /** Cancels what `call` has begun with a plugin: the calls of one method, or all. */
  async cancel(name: string, method?: string): Promise<void> {
    await this.#caller.cancel(name, method)
  }

  /** The arguments of each call of one method so far. */
  callsTo(name: string, method: string): unknown[][] {
    return this.calls.filter((call) => call.to === name && call.method === method).map(({ args }) => args)
  }

  /** The payload of the oldest such event that this method has not yet given. If there is none, it waits for one. */
  nextEvent(name: string, event: string): Promise<unknown[]> {
    return this.#recorder.nextEvent(name, event)
  }

  /** Lines up the user's answers to the next prompts. A prompt that finds none left rejects. */
  answerPrompts(...answers: boolean[]): void {
    if (answers.some((answer) => typeof answer !== 'boolean')) {
      throw failure('INVALID_ARGUMENT', 'answerPrompts takes true or false for each prompt.')
    }
    this.#manager.answers.push(...answers)
  }

  /** Gives a script a message, as if the page of one of its views had posted it. */
  postFromView(name: string, view: ViewKind, data: unknown): void {
    const script = this.#scripts.get(name)
    if (!script) throw failure('NOT_REGISTERED', `The test host has no script named "${name}".`)
    if (!['ui', 'modal', 'popup'].includes(view)) {
      throw failure('INVALID_ARGUMENT', `A script's views are "ui", "modal" and "popup", not "${view}".`)
    }
    script[bridgeOf].notify(`${view}.message`, [data])
  }

  /** Stops every plugin. Until then, clients and scripts keep the process alive. */
  async dispose(): Promise<void> {
    await this.engine.dispose()
    this.#recorder.close()
  }

  /** Calls `dispose` at the end of an `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose()
  }
}

/** Starts an engine with a manager, and with the services `config`, `commands` and `settings`. */
export function createTestHost(): Promise<TestHost> {
  return TestHost.start()
}
