import { Plugin } from 'mortise-engine'
import type { AppPlugin } from 'mortise-engine/services'
import { type Compilation, errorsOf, type Output } from './solidity.js'

/** The `solidity` plugin under the name, and in the shapes, that 2018 plugins know. */
export class Compiler2018 extends Plugin {
  readonly #app: AppPlugin

  constructor(app: AppPlugin) {
    super({ name: 'compiler', methods: ['getCompilationResult', 'sendCompilationResult'] })
    this.#app = app
  }

  override onActivation(): void {
    this.on(
      'solidity',
      'compilationFinished',
      (_file: string, source: Compilation['source'], _language: string, data: Output) =>
        this.emit('compilationFinished', !errorsOf(data).length, data, source),
    )
  }

  getCompilationResult(): Promise<unknown> {
    return this.call('solidity', 'getCompilationResult')
  }

  /** Passes another compiler's result to every 2018 plugin, under the sender's name. */
  sendCompilationResult(...values: unknown[]): void {
    this.#app.broadcast(this.currentRequest?.from ?? this.name, 'sendCompilationResult', ...values)
  }
}
