import variant from '@jitl/quickjs-wasmfile-release-sync'
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSSyncVariant,
  type QuickJSWASMModule,
} from 'quickjs-emscripten-core'

/** A new instance of QuickJS, and its function table, which the build has exported. */
export async function instantiate(
  wasm: WebAssembly.Module,
  wasmMemory: WebAssembly.Memory,
): Promise<{ quickjs: QuickJSWASMModule; table: WebAssembly.Table }> {
  let instance: WebAssembly.Instance | undefined
  function instantiateWasm(imports: WebAssembly.Imports, take: (instance: WebAssembly.Instance) => void) {
    instance = new WebAssembly.Instance(wasm, imports)
    take(instance)
    return instance.exports
  }
  const quickjs = await newQuickJSWASMModuleFromVariant(
    newVariant(variant as unknown as QuickJSSyncVariant, {
      wasmMemory,
      emscriptenModule: { instantiateWasm },
    }),
  )
  const table = instance?.exports.table
  if (!(table instanceof WebAssembly.Table))
    throw new Error('This build of QuickJS does not export its table.')
  return { quickjs, table }
}
