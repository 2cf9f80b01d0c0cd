import { h } from '../dom.js'
import { field, showDialog } from '../shell/dialog.js'
import { Tabs } from '../shell/tabs.js'
import { messageOf } from '../text.js'
import type { Workbench } from '../workbench.js'
import { checkDeclaration, type Declaration, readDeclaration } from './declaration.js'
import { describeReach } from './grants.js'
import type { Packages } from './packages.js'

const KINDS = { frame: 'Frame', frame2018: 'Frame, 2018 protocol', worker: 'Worker', socket: 'Socket' }
const SAMPLE = '{\n  "title": "My plugin",\n  "url": "https://example.com/plugin/"\n}'

const hint = (...content: (Node | string)[]) => h('p', { class: 'hint' }, ...content)

/** The ways in which the user adds a plugin: a URL, a declaration, a file and a link. */
export class Installer {
  readonly #workbench: Workbench
  readonly #packages: Packages

  constructor(workbench: Workbench, packages: Packages) {
    this.#workbench = workbench
    this.#packages = packages
  }

  showDialog(): void {
    const name = h('input', { placeholder: 'my-plugin', autofocus: true })
    const url = h('input', { placeholder: 'http://localhost:3000/', inputmode: 'url' })
    const kind = h(
      'select',
      {},
      ...Object.entries(KINDS).map(([value, text]) => h('option', { value }, text)),
    )
    const pasted = h('textarea', { rows: 6, placeholder: SAMPLE })
    const file = h('input', { type: 'file', accept: '.zip,.json' })
    const example = h('a', { href: 'word-count.zip', download: '' }, 'word-count.zip')

    const tabs = new Tabs('How to add the plugin')
    const pane = (...content: Node[]) => h('div', { class: 'stack' }, ...content)
    tabs.add('url', 'From a URL', pane(field('Name', name), field('Address', url), field('Kind', kind)))
    tabs.add(
      'paste',
      'Paste',
      pane(field('Declaration', pasted), hint('A 2018 declaration or a Remix profile.')),
    )
    const dropHint = hint('You can also drop a zip on the workbench. Try ', example, '.')
    tabs.add('file', 'From a zip', pane(field('Package', file), dropHint))

    const submit = () => {
      if (tabs.selected === 'paste') return this.#add(readDeclaration(pasted.value))
      if (tabs.selected === 'file') {
        if (!file.files?.length) throw new Error('Choose a file.')
        return this.#addFile(file.files[0], (declaration) => this.#add(declaration))
      }
      if (!name.value.trim() || !url.value.trim()) throw new Error('Give the plugin a name and an address.')
      const connection = kind.value === 'frame2018' ? { protocol: '2018' } : { connector: kind.value }
      return this.#add(checkDeclaration({ name: name.value, url: url.value, ...connection }))
    }
    void showDialog({ title: 'Add a plugin', body: [tabs.list, tabs.panels], action: 'Add', submit })
  }

  /** Offers the plugin that the page's address names. Nothing is fetched until the user agrees. */
  async offerLinked(): Promise<void> {
    const address = new URL(location.href)
    const [url, title] = [address.searchParams.get('pluginurl'), address.searchParams.get('plugintitle')]
    if (url === null) return
    address.searchParams.delete('pluginurl')
    address.searchParams.delete('plugintitle')
    history.replaceState(null, '', address)
    await this.#explaining('The plugin in this link cannot be added', async () => {
      if (!title?.trim()) throw new Error('The link has a "pluginurl" but no "plugintitle".')
      const declaration = checkDeclaration({ title, url })
      const known = this.#workbench.catalog.listings.get(declaration.name)
      if (known?.source === declaration.url) this.#workbench.sidePanel.expect(declaration.name)
      else await this.#offer(declaration)
    })
  }

  /** Takes a zip or a declaration that is dropped anywhere on the page. */
  acceptDrops(): void {
    const hasFiles = ({ dataTransfer, target }: DragEvent) =>
      dataTransfer?.types.includes('Files') && !(target instanceof HTMLInputElement && target.type === 'file')
    // The cover lies over the plugins' frames, which would otherwise take the drop.
    const cover = h('div', { class: 'drop-cover', hidden: true }, h('p', {}, 'Drop a zip to add its plugin'))
    document.body.append(cover)
    addEventListener(
      'dragenter',
      (event) => hasFiles(event) && (cover.hidden = !!document.querySelector('dialog')),
    )
    addEventListener('dragover', (event) => hasFiles(event) && event.preventDefault())
    cover.ondragleave = cover.onpointermove = () => (cover.hidden = true)
    addEventListener('drop', async (event) => {
      if (!hasFiles(event)) return
      event.preventDefault()
      cover.hidden = true
      for (const file of Array.from(event.dataTransfer!.files)) {
        const add = () => this.#addFile(file, (declaration) => this.#offer(declaration))
        await this.#explaining(`${file.name} cannot be added`, add)
      }
    })
  }

  async #add(declaration: Declaration): Promise<void> {
    await this.#workbench.remote.add(declaration)
    this.#workbench.sidePanel.expect(declaration.name)
  }

  async #addFile(file: File, add: (declaration: Declaration) => Promise<unknown>): Promise<void> {
    if (/\.json$/i.test(file.name)) await add(readDeclaration(new Uint8Array(await file.arrayBuffer())))
    else await this.#packages.install(file)
  }

  #offer(declaration: Declaration): Promise<boolean> {
    const site = h('b', {}, new URL(declaration.url).origin)
    return showDialog({
      title: `Add the plugin “${declaration.name}”?`,
      body: [
        h('p', {}, 'It comes from ', site, '. Add it only if you trust that site.'),
        h('p', { class: 'source' }, declaration.url),
        describeReach(declaration),
      ],
      action: 'Add',
      risky: true,
      submit: () => this.#add(declaration),
    })
  }

  async #explaining(title: string, work: () => Promise<void>): Promise<void> {
    await work().catch((error) => showDialog({ title, body: [h('p', {}, messageOf(error))] }))
  }
}
