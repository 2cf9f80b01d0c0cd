import { errorCode } from 'mortise-engine'
import {
  type ConsentAnswer,
  type ConsentRequest,
  type PackageInfo,
  PackageManager,
  type RequestedLimits,
} from 'mortise-engine/sandbox'
import { h } from '../dom.js'
import { showDialog } from '../shell/dialog.js'
import type { Workbench } from '../workbench.js'
import { isLazy } from './catalog.js'
import { describeReach } from './grants.js'

function describeLimits({ time, memory }: RequestedLimits = {}): string[] {
  return [
    ...(time ? [`up to ${time / 1000} s of work without a pause`] : []),
    ...(memory ? [`up to ${Math.ceil(memory / 2 ** 20)} MiB of memory`] : []),
  ]
}

function describeKey(key: string | undefined): HTMLElement {
  if (!key) return h('p', {}, 'It is not signed.')
  return h('p', {}, 'It is signed with the key ', h('code', {}, key.replace(/.{8}(?=.)/g, '$& ')))
}

async function consent({ manifest, key, previous, replaces, added }: ConsentRequest): Promise<ConsentAnswer> {
  const action = previous ? 'Update' : 'Install'
  const limits = describeLimits(added.limits)
  const more = [...added.permissions, ...added.network, ...limits]
  const inherit = h('input', { type: 'checkbox' })
  const warning = `This is not an update: the installed ${replaces?.manifest.name} has another signer. It will be removed, with its data.`
  const isAgreed = await showDialog({
    title: `${action} ${manifest.name} ${manifest.version}?`,
    body: [
      manifest.description ? h('p', {}, manifest.description) : undefined,
      describeKey(key),
      replaces && h('p', {}, h('strong', {}, warning)),
      replaces && h('label', { class: 'choice' }, inherit, 'Give its data to the new package instead'),
      !previous && h('p', {}, 'It runs in a sandbox.'),
      previous && more.length > 0 && h('p', {}, `This version also asks for ${more.join(', ')}.`),
      !previous && limits.length > 0 && h('p', {}, `It asks for ${limits.join(' and ')}.`),
      describeReach(manifest),
    ],
    action,
    risky: true,
  })
  if (!isAgreed || !replaces) return isAgreed
  return inherit.checked ? 'inherit' : 'replace'
}

/** Keeps an update from bringing back a package that is being removed, in this tab or another. */
const inTurn = async (change: () => Promise<void>) => navigator.locks.request('packages', change)

/** The plugins that are installed from a zip, and run as sandboxed scripts. */
export class Packages {
  readonly #workbench: Workbench
  readonly #manager: PackageManager
  /** The names of the listed plugins, by package id. */
  readonly #listed = new Map<string, string[]>()

  constructor(workbench: Workbench) {
    const { engine, sidePanel, terminal } = workbench
    this.#workbench = workbench
    this.#manager = new PackageManager(engine, {
      consent,
      onChange: (id, info) => this.#relist(id, info),
      onLog: ({ plugin, level, text }) => terminal.print(level === 'debug' ? 'log' : level, plugin, text),
      placeView({ kind, element, profile }) {
        if (kind === 'ui') return sidePanel.show(profile, element)
        document.body.append(element)
      },
    })
  }

  async restore(): Promise<void> {
    // The catalog starts those that should run, as it lists them.
    await this.#manager.restore({ activate: () => false })
    for (const info of await this.#manager.list()) this.#list(info)
  }

  /** Updates the package with this id, if it is installed. One that the user turned off stays off. */
  update(id: string, zip: Blob): Promise<void> {
    const { catalog, terminal } = this.#workbench
    return inTurn(async () => {
      const installed = (await this.#manager.list()).find(({ manifest }) => manifest.id === id)
      if (!installed) return
      const unwanted = installed.plugins.filter((name) => !catalog.isWanted(name))
      terminal.print('info', id, 'Reloading after an edit')
      await this.#install(zip)
      for (const name of unwanted) if (catalog.listings.has(name)) await catalog.turnOff(name)
    })
  }

  /** Installs or updates a package, unless the user declines, and brings its view forward. */
  async install(zip: Blob): Promise<void> {
    const [first] = await this.#install(zip)
    if (first) this.#workbench.sidePanel.expect(first)
  }

  /** Gives the names of the plugins that were installed. */
  async #install(zip: Blob): Promise<string[]> {
    const { catalog } = this.#workbench
    try {
      const before = await this.#manager.list()
      const info = await this.#manager.install(zip)
      this.#list(info)
      // An update may have dropped one of the package's plugins.
      const previous = before.find(({ manifest }) => manifest.id === info.manifest.id)?.plugins ?? []
      for (const name of previous) if (!info.plugins.includes(name)) await catalog.discard(name)
      return info.plugins
    } catch (error) {
      if (errorCode(error) !== 'DENIED') throw error
      return []
    }
  }

  /** Shows a package as another tab has left it. That tab has deleted what its dropped plugins kept. */
  #relist(id: string, info?: PackageInfo): void {
    for (const name of this.#listed.get(id) ?? []) {
      if (!info?.plugins.includes(name)) this.#workbench.catalog.unlist(name)
    }
    this.#listed.delete(id)
    if (info) this.#list(info)
  }

  #list({ manifest, plugins }: PackageInfo): void {
    const { catalog } = this.#workbench
    const { id, version, description, permissions, network, contributes } = manifest
    const uninstall = () =>
      inTurn(async () => {
        await this.#manager.uninstall(id)
        await Promise.all(plugins.map((name) => catalog.discard(name)))
      })
    this.#listed.set(id, plugins)
    for (const name of plugins) {
      const label = plugins.length > 1 ? name : manifest.name
      const source = `${id} ${version}`
      catalog.list({
        name,
        label,
        kind: 'script',
        source,
        description,
        permissions,
        network,
        contributes,
        isLazy: isLazy(manifest),
        uninstall,
      })
    }
  }
}
