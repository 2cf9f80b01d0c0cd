import type {
  QuickJSContext,
  QuickJSHandle,
  VmCallResult,
  VmFunctionImplementation,
} from 'quickjs-emscripten-core'
import { source as prelude, web } from '../../embedded/guest.js'
import type { Argument } from '../../script/arguments.js'
import type { ErrorFields, Packet } from '../../script/codec.js'
import type { Call, Fault, Input, Invoke, Program, Turn } from '../../script/protocol.js'
import { unpackedSize } from '../../script/size.js'
import type { Guest, Natives } from '../guest/index.js'
import { Caller } from './caller.js'
import { Collector } from './collector.js'
import { createCompare } from './compare.js'
import { instantiate } from './instance.js'
import { Locales } from './locale.js'
import { CappedMemory } from './memory.js'
import { createPlatform } from './platform.js'
import { Rejections } from './rejections.js'
import { TopLevel } from './top-level.js'

/** One use of a host's function counts for at most this share of the time limit: it may have opened a dialog. */
const HOST_SHARE = 0.1
/** A promise chain is looked at after this many jobs: an interrupt only rejects one of its links. */
const JOBS_PER_CHECK = 64

/** Where a machine runs. */
interface Surroundings {
  /** On the host's thread: answers uses of its namespaces. */
  invoke?: Invoke
  /** In a worker: the host terminates it if a turn takes too long. */
  isWatched?: boolean
}

/** Thrown to leave a turn. The reason is in `#fault`. */
const HALT = Symbol('halt')

/**
 * One script in a QuickJS instance of its own, run a turn at a time under its limits.
 * It is never disposed of, which could abort after a fault: the whole instance is dropped.
 */
export class Machine {
  /** The last reading of the clock: between turns, when the latest ended. */
  clock = 0
  #guest!: Record<keyof Guest, QuickJSHandle>
  readonly #methods = new Map<string, QuickJSHandle>()
  /** Whether `#methods` may be out of date. */
  #hasExposed = false
  #caller!: Caller
  readonly #topLevel: TopLevel
  #deadline = Infinity
  #sent: Turn['sent'] = []
  #sentSize = 0
  #fault?: Fault

  private constructor(
    private readonly vm: QuickJSContext,
    private readonly memory: CappedMemory,
    private readonly collector: Collector,
    private readonly rejections: Rejections,
    private readonly program: Program,
    private readonly surroundings: Surroundings,
  ) {
    this.#topLevel = new TopLevel(vm, program, (error) => this.#halt(error))
  }

  /** Makes the instance and the script's globals. */
  static async create(program: Program, surroundings: Surroundings): Promise<Machine> {
    const memory = new CappedMemory(program.limits.memory)
    const { quickjs, table } = await instantiate(program.wasm, memory)
    const runtime = quickjs.newRuntime()
    const collector = new Collector(runtime, memory)
    const vm = runtime.newContext()
    const rejections = new Rejections(vm, memory, table)
    const machine = new Machine(vm, memory, collector, rejections, program, surroundings)
    machine.#boot()
    return machine
  }

  /** Runs the script's files, up to the first that awaits. */
  start(): Turn {
    return this.#turn(() => this.#topLevel.advance())
  }

  /** Gives the script one message. */
  deliver(input: Input): Turn {
    return this.#turn(() =>
      Array.isArray(input) ? this.#call(input) : this.#tell('receive', this.#write(input)),
    )
  }

  #call([, id, name, args]: Call<Argument>): void {
    const outcome = this.#caller.call(this.#method(name), args)
    if ('scalar' in outcome) this.#sent.push(['result', id, true, outcome.scalar])
    else if ('json' in outcome) this.#post({ text: `["result",${id},true,${outcome.json}]` })
    else if ('value' in outcome) this.#tell('resolve', [this.vm.newNumber(id), outcome.value])
    else if (this.#isOver()) this.#halt(outcome.error)
    else this.#tell('reject', [this.vm.newNumber(id), outcome.error])
  }

  #method(name: string): QuickJSHandle {
    const { vm } = this
    if (this.#hasExposed) {
      for (const method of this.#methods.values()) method.dispose()
      this.#methods.clear()
      this.#hasExposed = false
    }
    const known = this.#methods.get(name)
    if (known) return known
    const method = this.#unwrap(
      vm.newString(name).consume((key) => vm.callFunction(this.#guest.method, vm.undefined, key)),
    )
    this.#methods.set(name, method)
    return method
  }

  /** Calls the prelude, and lets go of `args`. */
  #tell(entry: keyof Guest, args: QuickJSHandle[]): void {
    const reply = this.#unwrap(this.vm.callFunction(this.#guest[entry], this.vm.undefined, args))
    for (const handle of [reply, ...args]) handle.dispose()
  }

  #boot(): void {
    const { vm } = this
    const natives = vm.newObject()
    for (const [name, run] of Object.entries(this.#natives()))
      vm.setProp(natives, name, vm.newFunction(name, run))
    const boot = vm.unwrapResult(vm.evalCode(prelude, '<mortise>', { type: 'global' }))
    const setup = this.#write(this.program.setup)
    const guest = vm.unwrapResult(vm.callFunction(boot, vm.undefined, natives, ...setup))
    const entry = (name: keyof Guest) => vm.getProp(guest, name)
    const toJson = entry('toJson')
    this.#guest = {
      receive: entry('receive'),
      method: entry('method'),
      resolve: entry('resolve'),
      reject: entry('reject'),
      report: entry('report'),
      toJson,
    }
    this.#caller = new Caller(vm, toJson, {
      checkMemory: () => this.#checkMemory(),
      halt: (error) => this.#halt(error),
    })
    vm.runtime.setMaxStackSize(this.program.limits.stack)
    vm.runtime.setInterruptHandler(() => this.#isOver())
  }

  #natives(): Record<keyof Natives, VmFunctionImplementation<QuickJSHandle>> {
    const { vm } = this
    const locales = new Locales()
    const platform = createPlatform(locales)
    return {
      post: (text, bytes) => this.#post(this.#read(text, bytes)),
      invoke: this.#answering((packet) => this.#invoke(packet)),
      platform: this.#answering(platform),
      compare: createCompare(vm, locales),
      loadWeb: () => vm.evalCode(web, '<mortise>', { type: 'global' }),
    }
  }

  /** A function that takes a packet from the script and gives one back at once, unless the turn is over. */
  #answering(respond: (packet: Packet) => Packet | undefined): VmFunctionImplementation<QuickJSHandle> {
    const { vm } = this
    return (text, bytes) => {
      const question = this.#read(text, bytes)
      if (unpackedSize(question) > this.program.limits.memory) this.#fault ??= { limit: 'output' }
      const packet = this.#isOver() ? undefined : respond(question)
      if (!packet) return undefined
      const answer = vm.newArray()
      for (const [index, part] of this.#write(packet).entries()) {
        part.consume((handle) => vm.setProp(answer, index, handle))
      }
      return answer
    }
  }

  #invoke(invocation: Packet): Packet | undefined {
    const { time } = this.program.limits
    if (!this.surroundings.invoke) return undefined
    const { answer, hasWaitedForUser } = this.surroundings.invoke(invocation)
    const spent = performance.now() - this.clock
    this.#deadline += hasWaitedForUser ? spent : Math.max(spent - time * HOST_SHARE, 0)
    return answer
  }

  #turn(work: () => void): Turn {
    this.#sent = []
    this.#sentSize = 0
    this.clock = performance.now()
    this.#deadline = this.clock + this.program.limits.time
    try {
      if (!this.#fault) work()
      while (!this.#isOver()) if (!this.#step()) break
      if (!this.#fault) this.collector.afterTurn(this.vm)
    } catch (thrown) {
      if (thrown !== HALT) this.#crash(thrown as Error)
    }
    return { sent: this.#sent, fault: this.#fault, isAwaiting: this.#topLevel.isAwaiting }
  }

  /** Does some of what is left of a turn, and says whether there was anything. */
  #step(): boolean {
    const { runtime } = this.vm
    if (runtime.hasPendingJob()) {
      const { error } = runtime.executePendingJobs(JOBS_PER_CHECK)
      return error ? this.#halt(error) : true
    }
    if (this.#topLevel.isAwaiting && this.#topLevel.advance()) return true
    const reason = this.rejections.take()
    if (reason) this.#tell('report', [reason])
    return reason !== undefined
  }

  /** Whether the turn must end. Running out of memory counts even if the script catches the error. */
  #isOver(): boolean {
    if (this.memory.exhausted) this.#fault ??= { limit: 'memory' }
    else if (this.#isLate()) this.#fault ??= { limit: 'time' }
    return this.#fault !== undefined
  }

  #isLate(): boolean {
    const now = performance.now()
    const pause = now - this.clock
    this.clock = now
    // The computer may have slept. If it was a slow built-in instead, the host was awake and is counting.
    if (this.surroundings.isWatched && pause > this.program.limits.time) this.#deadline += pause
    return now > this.#deadline
  }

  /** An exception that unwound the wasm itself, as when the JavaScript engine's stack ends before QuickJS's. */
  #crash({ name, message }: Error): void {
    if (this.memory.exhausted) this.#fault ??= { limit: 'memory' }
    else if (/call stack|recursion/i.test(message)) this.#fault ??= { limit: 'stack' }
    else this.#fault ??= { error: { name, message, stack: '' } }
  }

  #unwrap(result: VmCallResult<QuickJSHandle>): QuickJSHandle {
    return result.error ? this.#halt(result.error) : result.value
  }

  #halt(thrown: QuickJSHandle): never {
    this.#isOver()
    const error = this.#describe(thrown)
    this.#fault = { ...this.#fault, error }
    throw HALT
  }

  #describe(error: QuickJSHandle): ErrorFields {
    const thrown = this.vm.dump(error)
    const { name = 'Error', message = JSON.stringify(thrown), stack = '' } = Object(thrown)
    return { name: `${name}`, message: `${message}`, stack: `${stack}` }
  }

  #post(packet: Packet): void {
    this.#hasExposed ||= packet.text.startsWith('["expose"')
    this.#sentSize += unpackedSize(packet)
    if (this.#sentSize > this.program.limits.memory) this.#fault ??= { limit: 'output' }
    if (!this.#isOver()) this.#sent.push(packet)
  }

  #read(text: QuickJSHandle, bytes?: QuickJSHandle): Packet {
    const packet: Packet = { text: this.vm.getString(text) }
    if (bytes) packet.bytes = this.vm.getArrayBuffer(bytes).consume(({ value }) => value.slice().buffer)
    return packet
  }

  #write({ text, bytes }: Packet): QuickJSHandle[] {
    const handles = [this.vm.newString(text)]
    if (bytes) handles.push(this.vm.newArrayBuffer(bytes))
    this.#checkMemory()
    return handles
  }

  /** The library does not check its allocations, so new handles may be invalid. */
  #checkMemory(): void {
    if (this.memory.exhausted) throw new RangeError('out of memory')
  }
}
