import type { Eventbus } from '../../eventbus/eventbus.js'
import type { Deadline } from '../deadline.js'
import { announcement } from '../manager-events.js'
import { copy, throwFirst } from '../values.js'
import { checkConfig, ClassicModule } from './module.js'
import type { ClassicConfig, ClassicPluginData, Hook } from './module.js'
import type { ClassicWiring } from './wiring.js'

/** Adds, removes and moves the modules of a classic manager. Each step has a twin that waits for the hooks. */
export class ClassicLoader {
  /** The removals that are waiting for `onPluginUnload`. */
  readonly #removals = new Map<ClassicModule, Promise<void>>()

  constructor(
    private readonly modules: Map<string, ClassicModule>,
    private readonly wiring: ClassicWiring,
    private readonly deadline: Deadline,
    private readonly extra: () => unknown,
  ) {}

  add(config: ClassicConfig, moduleData?: object): ClassicPluginData | undefined {
    const module = this.#enter(config, moduleData)
    if (!module) return undefined
    try {
      module.run('onPluginLoad')
    } catch (error) {
      this.#forget(module)
      throw error
    }
    this.wiring.eventbus?.trigger(announcement('added'), module.data)
    return module.data
  }

  async addAsync(config: ClassicConfig, moduleData?: object): Promise<ClassicPluginData | undefined> {
    const module = this.#enter(config, moduleData)
    if (!module) return undefined
    try {
      await this.#runAndWait(module, 'onPluginLoad')
    } catch (error) {
      this.#forget(module)
      throw error
    }
    if (this.#has(module)) await this.#announceAndWait('added', module.data)
    return module.data
  }

  remove(module: ClassicModule): void {
    try {
      if (!this.#removals.has(module)) module.run('onPluginUnload')
    } finally {
      this.#forget(module)
    }
    this.wiring.eventbus?.trigger(announcement('removed'), copy(module.data))
  }

  /** Overlapping removals of one module share one run of its hook. */
  removeAsync(module: ClassicModule): Promise<void> {
    const removal =
      this.#removals.get(module) ?? this.#unloadAndForget(module).finally(() => this.#removals.delete(module))
    this.#removals.set(module, removal)
    return removal
  }

  /** If a hook fails, the move is still completed, and then the first error is thrown. */
  move(eventbus: Eventbus, prepend: string): void {
    const errors: unknown[] = []
    const runAll = (hook: Hook) => {
      for (const module of this.#staying()) {
        try {
          module.run(hook)
        } catch (error) {
          errors.push(error)
        }
      }
    }
    runAll('onPluginUnload')
    const move = this.wiring.moveTo(eventbus, prepend, this.#staying())
    runAll('onPluginLoad')
    this.wiring.announceMove(move, this.#staying())
    throwFirst(errors)
  }

  async moveAsync(eventbus: Eventbus, prepend: string): Promise<void> {
    const errors: unknown[] = []
    const runAll = (hook: Hook) =>
      Promise.all(
        this.#staying().map((module) => this.#runAndWait(module, hook).catch((error) => errors.push(error))),
      )
    // With no module there is nothing to wait for, and the bus can be used as soon as this returns.
    if (this.modules.size > 0) await runAll('onPluginUnload')
    const move = this.wiring.moveTo(eventbus, prepend, this.#staying())
    if (this.modules.size > 0) await runAll('onPluginLoad')
    this.wiring.announceMove(move, this.#staying())
    throwFirst(errors)
  }

  #enter(config: ClassicConfig, moduleData?: object): ClassicModule | undefined {
    const { eventbus, prepend } = this.wiring
    checkConfig(config, moduleData)
    if (this.modules.has(config.name)) {
      eventbus?.trigger('log:warn', `A plugin already exists with name: ${config.name}.`)
      return undefined
    }
    const module = new ClassicModule(config, moduleData, this.extra)
    module.moveTo(eventbus, prepend)
    this.modules.set(module.name, module)
    return module
  }

  async #unloadAndForget(module: ClassicModule): Promise<void> {
    try {
      // With nothing to wait for, the module is gone at once: hosts call `removeAllAsync` and do not await it.
      const result = module.run('onPluginUnload')
      if (result !== undefined) await this.deadline.bound(result, `onPluginUnload of "${module.name}"`)
      // A synchronous removal may have overtaken this one, and told the bus.
      if (!this.#has(module)) return
    } finally {
      this.#forget(module)
    }
    await this.#announceAndWait('removed', copy(module.data))
  }

  async #runAndWait(module: ClassicModule, hook: Hook): Promise<void> {
    await this.deadline.bound(module.run(hook), `${hook} of "${module.name}"`)
  }

  async #announceAndWait(what: 'added' | 'removed', data: ClassicPluginData): Promise<void> {
    const event = announcement(what)
    await this.deadline.bound(this.wiring.eventbus?.triggerAsync(event, data), `A listener of ${event}`)
  }

  #staying(): ClassicModule[] {
    return [...this.modules.values()].filter((module) => !this.#removals.has(module))
  }

  /** While a hook was awaited, its module may have gone, and another may have taken the name. */
  #has(module: ClassicModule): boolean {
    return this.modules.get(module.name) === module
  }

  #forget(module: ClassicModule): void {
    if (!this.#has(module)) return
    this.modules.delete(module.name)
    module.leaveBus()
  }
}
