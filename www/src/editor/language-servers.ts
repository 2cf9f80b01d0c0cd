import type { Workbench } from '../workbench.js'
import type { LanguageClient } from './language-client.js'

/** Joins the open file to the plugin that serves its language, which is started by the first such file. */
export function serveLanguages({
  contributions,
  languages,
  workspace,
  pane,
  editor,
  reportFor,
}: Workbench): void {
  const clients = new Map<string, Promise<LanguageClient | undefined>>()
  let served = ''

  async function connect(server: string): Promise<LanguageClient | undefined> {
    let client: LanguageClient | undefined
    try {
      const { LanguageClient } = await import('./language-client.js')
      client = new LanguageClient(languages.connect(server), (marks) => editor.replaceMarks(server, marks))
      await client.ready
      return client
    } catch (error) {
      reportFor(server)(error)
      await client?.close()
      clients.delete(server)
      return undefined
    }
  }

  function closeDeparted() {
    const declared = contributions.list('languageServers').map(({ owner }) => owner)
    for (const [server, connecting] of clients) {
      if (declared.includes(server)) continue
      clients.delete(server)
      void connecting.then((client) => client?.close())
    }
  }

  async function update() {
    const path = workspace.current
    const language = path && languages.languageOf(path)
    const [server] = language ? languages.serversFor(language) : []
    const wanted = JSON.stringify([path, language, server])
    if (wanted === served) return
    served = wanted
    pane.setLanguageSupport([])
    if (!path || !language || !server) return
    const connecting = clients.get(server) ?? connect(server)
    clients.set(server, connecting)
    const client = await connecting
    if (!client || served !== wanted) return
    // The same file may have been left and opened again meanwhile.
    pane.setLanguageSupport([])
    pane.setLanguageSupport(client.extensionFor(path, language))
  }

  workspace.changed.listen(update)
  contributions.watch(() => {
    closeDeparted()
    return update()
  })
}
