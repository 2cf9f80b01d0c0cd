import { createClient, PluginClient } from 'mortise-engine/client'

/** The part of solc-js's Emscripten module that is used here. Its own wrapper needs Node's modules. */
interface Soljson {
  cwrap<Result>(name: string, returns: string | null, types: string[]): (...values: unknown[]) => Result
  addFunction(callback: (...pointers: number[]) => void, signature: string): number
  removeFunction(pointer: number): void
  UTF8ToString(pointer: number): string
  stringToUTF8(text: string, pointer: number, size: number): void
  lengthBytesUTF8(text: string): number
  setValue(pointer: number, value: number, type: '*'): void
}

function writeString(solc: Soljson, text: string, slot: number): void {
  const size = solc.lengthBytesUTF8(text) + 1
  const pointer = solc.cwrap<number>('solidity_alloc', 'number', ['number'])(size)
  solc.stringToUTF8(text, pointer, size)
  solc.setValue(slot, pointer, '*')
}

/** The Solidity compiler, as a worker plugin. */
class Solc extends PluginClient {
  override methods = ['compile']

  /** Takes and gives the compiler's standard JSON. Imports are looked up in `files`. */
  async compile(input: object, files: Map<string, string>): Promise<unknown> {
    const solc: Soljson = (await import(new URL('soljson.js', import.meta.url).href)).default
    const readImport = solc.addFunction((_context, _kind, path, contentSlot, errorSlot) => {
      const content = files.get(solc.UTF8ToString(path))
      if (content === undefined) writeString(solc, 'The workspace has no such file.', errorSlot)
      else writeString(solc, content, contentSlot)
    }, 'viiiii')
    try {
      const compile = solc.cwrap<string>('solidity_compile', 'string', ['string', 'number', 'number'])
      return JSON.parse(compile(JSON.stringify(input), readImport, 0))
    } finally {
      solc.removeFunction(readImport)
      solc.cwrap('solidity_reset', null, [])()
    }
  }
}

createClient(new Solc())
