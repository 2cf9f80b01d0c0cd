/**
 * Runs in a fresh page. Evaluates an engine's bundle, which for Mortise compiles and starts the wasm, then
 * registers and activates `count` plugins, each of which subscribes to an event and answers one call.
 * Gives nanoseconds. The download is not timed.
 */
export async function startEngine({ source, count }) {
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }))
  const start = performance.now()
  const { Engine, Plugin, PluginManager } = await import(url)

  class Service extends Plugin {
    onActivation() {
      this.on('plugin0', 'changed', () => {})
    }

    whoAmI() {
      return this.name
    }
  }
  const methods = ['whoAmI', 'read', 'write', 'list', 'remove']
  const plugins = Array.from(
    { length: count },
    (_, n) => new Service({ name: `plugin${n}`, methods: [...methods] }),
  )
  const manager = new PluginManager()
  window.engine = new Engine()
  window.engine.register([manager, ...plugins])
  await manager.activatePlugin(plugins.map(({ name }) => name))
  for (const { name } of plugins) {
    if ((await plugins[0].call(name, 'whoAmI')) !== name) throw new Error(`${name} gave a wrong answer.`)
  }
  return (performance.now() - start) * 1e6
}

/** The bytes that a page holds after a collection: its JavaScript heap and every wasm memory. */
export async function memoryOf(session, hasWasm) {
  await session.send('HeapProfiler.collectGarbage')
  const { usedSize } = await session.send('Runtime.getHeapUsage')
  if (!hasWasm) return usedSize
  const { result: prototype } = await session.send('Runtime.evaluate', {
    expression: 'WebAssembly.Memory.prototype',
  })
  const { objects } = await session.send('Runtime.queryObjects', { prototypeObjectId: prototype.objectId })
  const { result: wasm } = await session.send('Runtime.callFunctionOn', {
    objectId: objects.objectId,
    functionDeclaration:
      'function () { return this.reduce((sum, { buffer }) => sum + buffer.byteLength, 0) }',
  })
  return usedSize + wasm.value
}
