// The host's side of Re:Earth: instances, their properties, and the messages between them.
import { failure } from '../../common/errors.js'
import { isObject } from '../../common/values.js'
import { Plugin } from '../../host/internal.js'
import { decode, encode } from '../script/codec.js'
import { RELAY, type ReearthState } from '../script/protocol.js'
import { readViewport } from '../script/viewport.js'
import type { Extension, Instance, Manifest, Property, StoredPackage } from './types.js'

/** Carries messages between extensions. As a plugin, it learns the sender from the kernel. */
export class Relay extends Plugin {
  constructor(private readonly deliver: (to: string, message: { data: unknown; sender?: string }) => void) {
    super({ name: RELAY, displayName: 'Re:Earth extensions', methods: ['postMessage'] })
  }

  /** As in Re:Earth, a message to an instance that is not running is dropped. */
  postMessage(to: string, data: unknown): void {
    this.deliver(to, { data, sender: this.currentRequest?.from })
  }
}

/** The instances after an install or update: those whose extension remains, and one for each new extension. */
export function instancesFor({ id, extensions }: Manifest, previous?: StoredPackage): Instance[] {
  return extensions.flatMap((extension) =>
    previous?.manifest.extensions.some((old) => old.id === extension.id)
      ? previous.instances.filter((instance) => instance.extension === extension.id)
      : { name: `${id}/${extension.id}`, extension: extension.id, property: {} },
  )
}

/** The extension that a package has under `id`. */
export function extensionOf({ manifest }: StoredPackage, id: string): Extension {
  const extension = manifest.extensions.find((candidate) => candidate.id === id)
  if (!extension) throw failure('INVALID_ARGUMENT', `The package "${manifest.id}" has no extension "${id}".`)
  return extension
}

/** The instance of a package whose plugin has this name. */
export function instanceOf({ instances }: StoredPackage, plugin: string): Instance {
  const instance = instances.find(({ name }) => name === plugin)
  if (!instance) throw failure('NOT_REGISTERED', `"${plugin}" is not an instance of a Re:Earth extension.`)
  return instance
}

/** A copy of a host's property values, once they are known to fit the schema's groups and to reach a script. */
export function readProperty({ id, groups }: Extension, property: Property): Property {
  if (!isObject(property)) {
    throw failure('INVALID_ARGUMENT', `The property of "${id}" must be like { group: { field: value } }.`)
  }
  for (const [name, value] of Object.entries(property)) {
    const group = groups.find((candidate) => candidate.id === name)
    if (!group) throw failure('INVALID_ARGUMENT', `The extension "${id}" has no property group "${name}".`)
    if (!isObject(value) || Array.isArray(value) !== group.list) {
      throw failure(
        'INVALID_ARGUMENT',
        `The group "${name}" of "${id}" takes ${group.list ? 'a list' : 'an object'}.`,
      )
    }
  }
  // Not `structuredClone`, which refuses a framework's proxy.
  const { text, bytes } = encode(property)
  return decode(text, bytes) as Property
}

function withDefaults({ groups }: Extension, property: Property): Property {
  return Object.fromEntries(
    groups.map(({ id, list, defaults }) => {
      const given = Object.hasOwn(property, id) ? property[id] : undefined
      if (!list) return [id, { ...defaults, ...given }]
      const items = Array.isArray(given) ? given : []
      return [id, items.map((item, index) => ({ id: `${id}-${index}`, ...defaults, ...item }))]
    }),
  )
}

function describe(stored: StoredPackage, instance: Instance): ReearthState['self'] {
  const { id, name, type } = extensionOf(stored, instance.extension)
  return { id: instance.name, name, pluginId: stored.manifest.id, extensionId: id, extensionType: type }
}

/** What an instance's script sees of itself and of the instances of `all` packages. */
export function stateOf(stored: StoredPackage, instance: Instance, all: StoredPackage[]): ReearthState {
  const extension = extensionOf(stored, instance.extension)
  const location = extension.widgetLayout?.defaultLocation
  return {
    self: describe(stored, instance),
    property: withDefaults(extension, instance.property),
    layout: location ? { location } : undefined,
    viewport: readViewport(),
    list: all.flatMap((other) => other.instances.map((each) => describe(other, each))),
  }
}
