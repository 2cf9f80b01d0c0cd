import type { QuickJSContext, QuickJSHandle, VmCallResult } from 'quickjs-emscripten-core'
import type { Program } from '../../script/protocol.js'
import { Imports } from './imports.js'

/** Runs a script's files in order. A module that awaits holds up the rest, perhaps for many turns. */
export class TopLevel {
  readonly #files: Program['files']
  readonly #imports: Imports
  /** The promise of the module that is being run. */
  #awaited?: QuickJSHandle

  /** `halt` ends the script with an error that a file has thrown. */
  constructor(
    private readonly vm: QuickJSContext,
    { files, modules }: Program,
    private readonly halt: (error: QuickJSHandle) => never,
  ) {
    this.#files = [...files]
    const imports = (this.#imports = new Imports(modules))
    vm.runtime.setModuleLoader(
      (path) => imports.load(path),
      (importer, specifier) => imports.resolve(importer, specifier),
    )
  }

  get isAwaiting(): boolean {
    return this.#awaited !== undefined
  }

  /** Runs the files that can run now, and says whether there were any. */
  advance(): boolean {
    let hasRun = false
    while (this.#isFree()) {
      const file = this.#files.shift()
      if (!file) break
      if (!this.#imports.loaded.has(file[0])) this.#run(...file)
      hasRun = true
    }
    return hasRun
  }

  #isFree(): boolean {
    if (!this.#awaited) return true
    const state = this.vm.getPromiseState(this.#awaited)
    if (state.type === 'pending') return false
    if (state.type === 'rejected') this.halt(state.error)
    if (!state.notAPromise) state.value.dispose()
    this.#awaited.dispose()
    this.#awaited = undefined
    return true
  }

  /** A file is a classic script if it parses as one, and otherwise a module. */
  #run(name: string, source: string): void {
    const { vm } = this
    const asModule = () => vm.evalCode(source, name, { type: 'module' })
    if (/\.mjs$/i.test(name)) return this.#await(asModule())

    const classic = vm.evalCode(source, name, { type: 'global' })
    if (!classic.error) return classic.value.dispose()
    const line = this.#lineOfSyntaxError(classic.error, name)
    // A script that has run may have thrown a SyntaxError of its own.
    if (line === undefined || !vm.evalCode(source, name, { type: 'global', compileOnly: true }).error) {
      this.halt(classic.error)
    }
    const module = asModule()
    // If it is neither, the reading that got further has found the real mistake.
    if (module.error && (this.#lineOfSyntaxError(module.error, name) ?? Infinity) < line)
      this.halt(classic.error)
    this.#await(module)
  }

  #await(result: VmCallResult<QuickJSHandle>): void {
    this.#awaited = result.error ? this.halt(result.error) : result.value
  }

  #lineOfSyntaxError(error: QuickJSHandle, file: string): number | undefined {
    const { vm } = this
    if (vm.typeof(error) !== 'object' || vm.sameValue(error, vm.null)) return undefined
    const [name, fileName, line] = ['name', 'fileName', 'lineNumber'].map((key) =>
      vm.getProp(error, key).consume((value) => vm.getString(value)),
    )
    return name === 'SyntaxError' && fileName === file ? Number(line) : undefined
  }
}
