import { isObject } from '../common/values.js'
import type { PluginEntry } from './entry.js'
import { pluginIn } from './source.js'

interface Reloader {
  readonly isDestroyed: boolean
  getPluginEntry(name: string): PluginEntry | undefined
  reload(change: { plugin: string; instance: ReturnType<typeof pluginIn> }): Promise<unknown>
}

/** Reloads a module with each new version that a development server sends, if it handed over its `import.meta`. */
export function acceptHotUpdates(manager: Reloader, entry: PluginEntry): void {
  const hot = isObject(entry.importmeta) ? entry.importmeta.hot : undefined
  if (!isObject(hot) || typeof hot.accept !== 'function') return
  hot.accept(async ({ module }: { module: unknown }) => {
    // The server cannot be told to stop, so updates still come for a module that has been removed.
    if (manager.isDestroyed || manager.getPluginEntry(entry.name) !== entry) return
    await manager.reload({ plugin: entry.name, instance: pluginIn(module) })
  })
}
