import { Plugin, WebWorkerPlugin } from 'mortise-engine'
import { version as VERSION } from 'solc/package.json'
import { normalize, type Workspace } from '../files/workspace.js'
import { Signal } from '../signal.js'
import { count, messageOf } from '../text.js'

type Sources = Record<string, { content: string }>

interface Config {
  language?: string
  version?: string
  optimize?: boolean
  runs?: number
  evmVersion?: string
}

interface Problem {
  severity: 'error' | 'warning' | 'info'
  message: string
  formattedMessage?: string
  sourceLocation?: { file: string; start: number }
}

/** The compiler's standard output, as far as it is read here. */
export interface Output {
  errors?: Problem[]
  sources?: Record<string, unknown>
  contracts?: Record<string, object>
}

/** One run of the compiler. */
export interface Compilation {
  data: Output
  source: { sources: Sources; target: string }
}

/** Loading 11 MB of compiler and optimizing a large contract both take far longer than a usual call. */
const COMPILE_TIMEOUT_MS = 300_000

const OUTPUT = [
  'abi',
  'metadata',
  'devdoc',
  'userdoc',
  'storageLayout',
  'evm.bytecode',
  'evm.deployedBytecode',
]
const outputSelection = {
  '*': { '': ['ast'], '*': [...OUTPUT, 'evm.methodIdentifiers', 'evm.gasEstimates'] },
}

/** The problems that stop a compilation. */
export const errorsOf = ({ errors = [] }: Output) => errors.filter(({ severity }) => severity === 'error')

function checked(config: Config): Config {
  if (config.version && config.version.replace(/^(soljson-)?v|\+.*/g, '') !== VERSION) {
    throw new Error(`The workbench has Solidity ${VERSION}, not ${config.version}.`)
  }
  return config
}

/** The compiler counts bytes; the editor counts lines and characters. */
function placeOf(text: string, byte: number) {
  const before = new TextEncoder().encode(text).subarray(0, Math.max(0, byte))
  const lines = new TextDecoder().decode(before).split('\n')
  return { row: lines.length - 1, column: lines.at(-1)!.length }
}

/** The worker that holds the compiler. The first call to it starts it. */
export function createSolcWorker(): WebWorkerPlugin {
  const url = new URL('solc.worker.js', location.href).href
  const worker = new WebWorkerPlugin({ name: 'solc', url, methods: ['compile'], permissions: [] })
  worker.setOptions({ queueTimeout: COMPILE_TIMEOUT_MS, unresponsiveTimeout: COMPILE_TIMEOUT_MS })
  return worker
}

/** The compiler as Remix plugins know it. */
export class Solidity extends Plugin {
  /** Fires with true when a file starts to compile, and with false when that is over. */
  readonly busy = new Signal<[boolean]>()
  readonly #workspace: Workspace
  #config: Config = {}
  #last: Compilation | undefined

  constructor(workspace: Workspace) {
    super({
      name: 'solidity',
      displayName: 'Solidity',
      concurrent: true,
      methods: ['compile', 'compileWithParameters', 'getCompilationResult', 'setCompilerConfig'],
    })
    this.#workspace = workspace
    this.setOptions({ queueTimeout: COMPILE_TIMEOUT_MS })
  }

  override onActivation(): void {
    // After an edit the annotations would point at the wrong lines.
    this.on('fileManager', 'fileSaved', (path: string) => {
      const compiled = this.#last?.source.sources[path]
      if (compiled && compiled.content !== this.#workspace.read(path))
        void this.call('editor', 'clearAnnotations')
    })
  }

  getCompilationResult(): Compilation | { data: null; source: null } {
    return this.#last ?? { data: null, source: null }
  }

  setCompilerConfig(config: Config): void {
    this.#config = checked(config)
  }

  /** Compiles sources that the caller supplies, and tells only the caller. */
  async compileWithParameters(targets: Sources, config: Config = {}): Promise<Compilation> {
    const { language = 'Solidity', optimize = false, runs = 200, evmVersion } = checked(config)
    const settings = { optimizer: { enabled: optimize, runs }, evmVersion, outputSelection }
    const paths = this.#workspace.files().filter((path) => /\.sol$/i.test(path))
    const files = new Map(paths.map((path) => [path, this.#workspace.read(path)]))
    const data: Output = await this.call('solc', 'compile', { language, sources: targets, settings }, files)
    const sources = { ...targets }
    for (const [path, content] of files) if (data.sources?.[path]) sources[path] ??= { content }
    return { data, source: { sources, target: Object.keys(targets)[0] } }
  }

  /** Compiles a file of the workspace, and tells the user and every listener. */
  async compile(path: string): Promise<void> {
    const target = normalize(path)
    const content = this.#workspace.read(target)
    const title = this.#last ? `Compiling ${target}…` : 'Loading the compiler…'
    this.emit('statusChanged', { key: 'loading', title })
    this.busy.fire(true)
    try {
      const { data, source } = (this.#last = await this.compileWithParameters(
        { [target]: { content } },
        this.#config,
      ))
      this.emit('compilationFinished', target, source, 'soljson', data)
      await this.#present(this.#last)
    } catch (error) {
      this.emit('statusChanged', { key: 'failed', type: 'error', title: messageOf(error) })
      throw error
    } finally {
      this.busy.fire(false)
    }
  }

  async #present({ data, source }: Compilation): Promise<void> {
    await this.call('editor', 'clearAnnotations')
    for (const { severity, message, formattedMessage = message, sourceLocation } of data.errors ?? []) {
      const type = severity === 'warning' ? 'warn' : severity
      await this.call('terminal', 'log', { type, value: formattedMessage.trim() })
      if (!sourceLocation || !this.#workspace.isFile(sourceLocation.file)) continue
      const { file, start } = sourceLocation
      const place = placeOf(source.sources[file]?.content ?? this.#workspace.read(file), start)
      await this.call('editor', 'addAnnotation', { ...place, text: message, type: severity }, file)
    }
    const errors = errorsOf(data).length
    const contracts = Object.values(data.contracts ?? {}).flatMap(Object.keys).length
    const title = errors ? count(errors, 'error') : `${count(contracts, 'contract')} compiled`
    this.emit('statusChanged', {
      key: errors ? 'failed' : 'succeed',
      type: errors ? 'error' : 'success',
      title,
    })
    const value = `${source.target}: ${title} (solc ${VERSION})`
    await this.call('terminal', 'log', { type: errors ? 'error' : 'info', value })
  }
}
