/**
 * Runs in a fresh page. Evaluates an engine's bundle, registers `count` frame plugins with three commands each, and
 * goes on until it can list them all. Gives nanoseconds. The host's own download is not timed.
 */
export async function startHost({ source, count, url, isDeclared }) {
  const bundle = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }))
  const start = performance.now()
  const { Engine, IframePlugin, Plugin, PluginManager, CommandsPlugin } = await import(bundle)

  const names = Array.from({ length: count }, (_, n) => `plugin${n}`)
  const commandsOf = (name) =>
    ['open', 'run', 'close'].map((method) => ({ command: `${name}.${method}`, title: method }))
  const frameOf = (name) =>
    new IframePlugin({
      name,
      url,
      location: 'panel',
      methods: [],
      ...(isDeclared && { contributes: { commands: commandsOf(name) } }),
    })
  const panel = Object.assign(new Plugin({ name: 'panel', methods: ['addView'] }), {
    addView: (_, view) => void document.body.append(view),
  })
  const [engine, manager] = [new Engine(), new PluginManager()]
  engine.setPluginOption = () => ({ queueTimeout: 300_000, connectTimeout: 300_000 })
  engine.register([manager, panel, ...names.map(frameOf)])
  await manager.activatePlugin('panel')

  let listed
  if (isDeclared) {
    const commands = new CommandsPlugin()
    engine.register(commands)
    listed = commands.list()
  } else {
    await Promise.all(names.map((name) => manager.activatePlugin(name)))
    listed = (await Promise.all(names.map((name) => panel.call(name, 'listCommands')))).flat()
  }
  if (listed.length !== 3 * count)
    throw new Error(`${listed.length} commands were listed for ${count} plugins.`)
  return (performance.now() - start) * 1e6
}

/** Runs in a page. Installs `zips`, and then restores what is installed and lists its commands. */
export async function restorePackages({ source, zips }) {
  const { Engine, PluginManager, CommandsPlugin, PackageManager } = await import(source)
  const [manager, commands, engine] = [new PluginManager(), new CommandsPlugin(), new Engine()]
  engine.register([manager, commands])
  const packages = new PackageManager(engine, { consent: () => true, thread: 'host' })
  for (const bytes of zips) {
    const { manifest } = await packages.install(Uint8Array.from(bytes))
    await manager.deactivatePlugin(manifest.id)
  }
  const start = performance.now()
  await packages.restore()
  const listed = commands.list().length
  const started = manager.getActiveProfiles().filter(({ kind }) => kind === 'script').length
  return { time: (performance.now() - start) * 1e6, listed, started }
}
