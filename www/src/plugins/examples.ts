import type { Workbench } from '../workbench.js'
import { messageOf } from '../text.js'
import { readDeclaration } from './declaration.js'
import type { Packages } from './packages.js'

interface Listed {
  pluginOrigin: string
  examples: { name: string; declaration: string }[]
  /** The examples that are served as zips. */
  packages: string[]
}

const RECONNECT_MS = 2000

const listExamples = async (): Promise<Listed> => (await fetch('examples.json')).json()

/** Hears the server's news, also after it restarts. Resolves once the first attempt to connect is over. */
function listen(hear: (news: { changed?: string; failed?: string }) => void): Promise<unknown> {
  const socket = new WebSocket(`ws://${location.host}/changes`)
  socket.onmessage = ({ data }) => hear(JSON.parse(data))
  socket.onclose = () => setTimeout(listen, RECONNECT_MS, hear)
  return new Promise((resolve) => (socket.onopen = socket.onerror = resolve))
}

/** Loads the example plugins, and loads one afresh whenever the server sees an edit to it. */
export async function loadExamples(
  { engine, catalog, remote, terminal }: Workbench,
  packages: Packages,
): Promise<void> {
  const loaded = new Set<string>()

  /** Makes one example what the list says. A declaration that cannot be read leaves it running. */
  async function update(name: string, { pluginOrigin, examples }: Listed) {
    const encoded = examples.find((example) => example.name === name)?.declaration
    if (encoded === undefined) {
      if (!loaded.delete(name)) return
      catalog.unlist(name)
      return void (await engine.remove(name))
    }
    const bytes = Uint8Array.from(atob(encoded), (byte) => byte.charCodeAt(0))
    const declaration = readDeclaration(bytes, { name, base: `${pluginOrigin}/${encodeURIComponent(name)}/` })
    if (loaded.delete(name)) {
      terminal.print('info', name, 'Reloading after an edit')
      await engine.remove(name)
    }
    remote.load(declaration)
    loaded.add(name)
  }

  async function reload(name: string) {
    const listed = await listExamples()
    await update(name, listed)
    if (!listed.packages.includes(name)) return
    const zip = await fetch(`${encodeURIComponent(name)}.zip`)
    // The server has reported a zip that it could not make.
    if (zip.ok) await packages.update(name, await zip.blob())
  }

  const report = (name: string) => (error: unknown) => terminal.print('error', name, messageOf(error))
  async function loadAll() {
    const listed = await listExamples()
    for (const { name } of listed.examples) await update(name, listed).catch(report(name))
  }

  // Listening starts before the list is fetched, so no edit is missed. Edits are taken one at a time.
  let updates: Promise<unknown> = listen(({ changed, failed }) => {
    if (failed) terminal.print('error', 'server', failed)
    if (changed) updates = updates.then(() => reload(changed)).catch(report(changed))
  })
    .then(loadAll)
    .catch(report('server'))
  await updates
}
