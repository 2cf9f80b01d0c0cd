let compiled: Promise<WebAssembly.Module> | undefined

async function compile(): Promise<WebAssembly.Module> {
  const binary = atob((await import('../embedded/wasm.js')).gzipped)
  const bytes = new Uint8Array(binary.length)
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index)
  const wasm = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))
  return WebAssembly.compile(await new Response(wasm).arrayBuffer())
}

/** QuickJS, fetched and compiled once for all scripts. A failure is tried again the next time. */
export function loadQuickJS(): Promise<WebAssembly.Module> {
  return (compiled ??= compile().catch((error) => {
    compiled = undefined
    throw error
  }))
}
