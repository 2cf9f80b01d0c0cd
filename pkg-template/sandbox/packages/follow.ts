// Brings an engine up to date with what another tab has stored.
import { isSame } from '../../plugin-api/values.js'
import { encode } from '../script/codec.js'
import { pluginNames, type Deployment } from './deployment.js'
import type { Instance, Manifest, StoredPackage } from './types.js'

/** An instance's property values, in a form that can be compared whatever their types. */
function comparable({ property }: Instance): unknown {
  const { text, bytes } = encode(property)
  return [text, bytes && new Uint8Array(bytes).join()]
}

/** The names of the instances that are in both, with other property values. */
function withNewProperty(before: StoredPackage, after: StoredPackage): string[] {
  const old = new Map(before.instances.map((instance) => [instance.name, comparable(instance)]))
  return after.instances
    .filter((instance) => old.has(instance.name) && !isSame(old.get(instance.name), comparable(instance)))
    .map(({ name }) => name)
}

/**
 * Makes the engine hold `stored` under `id`, or nothing, and says whether that changed anything.
 * What ran before runs again, and a plugin that is new starts if `activate` accepts it.
 */
export async function follow(
  deployment: Deployment,
  id: string,
  stored: StoredPackage | undefined,
  activate: (plugin: string, manifest: Manifest) => boolean,
): Promise<boolean> {
  const before = deployment.packages.get(id)
  if (!stored) {
    await deployment.removePackage(id)
    return before !== undefined
  }
  const [oldNames, names] = [before ? pluginNames(before) : [], pluginNames(stored)]
  const toStart = names.filter((name) => !oldNames.includes(name) && activate(name, stored.manifest))
  let updated: string[] = []
  if (before?.sha256 === stored.sha256 && before.storageId === stored.storageId) {
    updated = withNewProperty(before, stored)
    if (updated.length === 0 && isSame(oldNames, names)) return false
    await deployment.remove(
      id,
      oldNames.filter((name) => !names.includes(name)),
      stored,
    )
  } else {
    toStart.push(...deployment.active(names.filter((name) => oldNames.includes(name))))
    await deployment.removePackage(id)
  }
  if ((await deployment.tryToAdd(stored)) && toStart.length > 0) await deployment.startPackage(id, toStart)
  for (const name of updated) deployment.announceUpdate(id, name)
  return true
}
