import { clearStorage } from '../script/storage.js'
import { ownerOf, pluginNames, storageNames, type Deployment } from './deployment.js'
import { save } from './installed.js'
import { Trial } from './trial.js'
import type { StoredPackage } from './types.js'

/** Deletes the storage of those of `names` that `kept` does not use. */
export async function clearOthers(id: string, names: string[], kept?: StoredPackage): Promise<void> {
  const keptNames = new Set(storageNames(kept))
  for (const name of names) if (!keptNames.has(name)) await clearStorage(ownerOf(id, name))
}

/** Runs `stored` in place of `previous`. It and its writes are stored only once it has started. */
export async function replace(
  deployment: Deployment,
  stored: StoredPackage,
  previous?: StoredPackage,
): Promise<void> {
  const { id } = stored.manifest
  const names = pluginNames(stored)
  const wereActive = previous ? deployment.active(pluginNames(previous)) : []
  // An uninstall that was cut short may have left data, which must not pass to the next package with its id.
  await clearOthers(id, storageNames(stored), previous)
  await deployment.removePackage(id)
  try {
    const trial = new Trial()
    await deployment.add(stored, trial)
    const errors = await deployment.startPackage(id, names)
    // One extension that needs a map does not keep out the rest, but an update may not break what ran.
    for (const [name, error] of errors)
      if (errors.size === names.length || wereActive.includes(name)) throw error
    await save(id, stored)
    await trial.commit().catch(async (error) => {
      await save(id, previous)
      throw error
    })
  } catch (error) {
    await deployment.removePackage(id)
    if (previous && (await deployment.tryToAdd(previous))) await deployment.startPackage(id, wereActive)
    throw error
  }
}
