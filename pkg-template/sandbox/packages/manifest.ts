// Loaded on first use, with the YAML library.
import { failure } from '../../common/errors.js'
import { decodeText } from '../../files/text.js'
import { parseGrant } from '../../host/internal.js'
import { core } from '../../wasm/load.js'
import { RELAY } from '../script/protocol.js'
import { readNetwork } from '../views/policy.js'
import { readActivation, withImpliedGrants } from './activation.js'
import { readEngines } from './engines.js'
import { Fields } from './fields.js'
import { readPropertySchemas } from './property-schemas.js'
import { readRequestedLimits } from './requested-limits.js'
import type { Extension, Manifest } from './types.js'
import { readYaml } from './yaml.js'

const MAX_SIZE = 256 * 1024
const MAX_EXTENSIONS = 50
const VERSION = /^v?\d+(\.\d+){0,2}(-[\w.-]+)?(\+[\w.-]+)?$/
/** A character that could hide something from the user who is asked for a permission. */
const UNCLEAR = /[^\w$@/:.*-]/u
const KEYS = [
  ...'manifestVersion id name version description author license homepage'.split(' '),
  ...'scripts permissions network limits engines contributes activationEvents requires optional'.split(' '),
]
const SCRIPTED = ['widget', 'block', 'infoboxBlock', 'storyBlock']
/** Re:Earth's other types are drawn by its map, and have no script. */
const DRAWN = ['primitive', 'visualizer', 'infobox', 'cluster', 'story', 'storyPage', 'photoOverlay']

function readIdentity(fields: Fields) {
  const id = fields.id('id')
  const version = fields.text('version')
  if (!VERSION.test(version)) fields.refuse('version', `must look like 1.2.0, but is ${version}`)
  const description = fields.optionalText('description', 5000)
  return { id, name: fields.optionalText('name') ?? id, version, ...(description && { description }) }
}

function readPermissions(fields: Fields): string[] {
  const permissions = fields.texts('permissions')
  for (const entry of permissions) {
    const refuse = (problem: string) => fields.refuse('permissions', `has "${entry}", ${problem}`)
    if (!parseGrant(entry)) refuse(`which is none of ${core().grantForms()}`)
    if (UNCLEAR.test(entry)) refuse('but may hold only a-z, A-Z, 0-9 and _ $ @ / : . * -')
  }
  return permissions
}

function readMortise(fields: Fields): Manifest {
  if (Number(fields.optionalText('manifestVersion') ?? 1) !== 1) {
    fields.refuse('manifestVersion', 'is not 1, the only format that this host reads: update the application')
  }
  const unknown = Object.keys(fields.values).find((key) => !KEYS.includes(key))
  if (unknown !== undefined) fields.refuse(unknown, `is not a known key. The keys are ${KEYS.join(', ')}`)
  const scripts = fields
    .texts('scripts')
    .map((path) => path.replaceAll('\\', '/').replace(/^\.\//, '').normalize())
  const twice = scripts.find((path, index) => scripts.indexOf(path) < index)
  if (twice !== undefined) fields.refuse('scripts', `has ${twice} twice`)
  const activation = readActivation(fields)
  return {
    format: 'mortise',
    ...readIdentity(fields),
    ...activation,
    permissions: withImpliedGrants(readPermissions(fields), activation),
    network: readNetwork(fields.texts('network')),
    ...readRequestedLimits(fields),
    ...readEngines(fields),
    scripts: scripts.length > 0 ? scripts : ['main.js'],
    extensions: [],
  }
}

/** A field's default, as a number if it is one in quotes. */
function readDefault({ values: { type, defaultValue } }: Fields): unknown {
  const isQuoted =
    type === 'number' && typeof defaultValue === 'string' && /^-?\d+(\.\d+)?$/.test(defaultValue)
  return isQuoted ? Number(defaultValue) : defaultValue
}

function readExtension(fields: Fields): Extension {
  const id = fields.id('id')
  const type = fields.text('type')
  if (![...SCRIPTED, ...DRAWN].includes(type))
    fields.refuse('type', `is "${type}", not one of ${SCRIPTED.join(', ')}`)
  const groups = fields
    .mapping('schema')
    .mappings('groups', 1000)
    .map((group) => ({
      id: group.text('id'),
      list: group.values.list === true,
      defaults: Object.fromEntries(
        group
          .mappings('fields', 1000)
          .map((field) => [field.text('id'), readDefault(field)])
          .filter(([, value]) => value != null),
      ),
    }))
  const layout = fields.values.widgetLayout ? { widgetLayout: fields.mapping('widgetLayout').values } : {}
  return { id, name: fields.optionalText('name') ?? id, type, ...layout, groups }
}

function readReearth(fields: Fields): Manifest {
  const identity = readIdentity(fields)
  const extensions = fields
    .mappings('extensions', MAX_EXTENSIONS)
    .map(readExtension)
    .filter(({ type }) => SCRIPTED.includes(type))
  if (extensions.length === 0) fields.refuse('extensions', `has none of the types ${SCRIPTED.join(', ')}`)
  const twice = extensions.find(({ id }, index) => extensions.findIndex((other) => other.id === id) < index)
  if (twice) fields.refuse('extensions', `has the id ${twice.id} twice`)
  // Re:Earth declares neither, and lets every extension write to the others and reach any site.
  return {
    format: 'reearth',
    ...identity,
    permissions: [`${RELAY}.postMessage`],
    network: ['*'],
    scripts: [],
    extensions,
    propertySchemas: Object.fromEntries(
      fields
        .mappings('extensions', MAX_EXTENSIONS)
        .filter((extension) => SCRIPTED.includes(extension.text('type')))
        .map((extension) => [extension.id('id'), readPropertySchemas(extension, readDefault)]),
    ),
  }
}

/** Reads and checks a manifest. Its file name says which format it has. */
export function readManifest(file: string, bytes: Uint8Array): Manifest {
  if (bytes.length > MAX_SIZE) throw failure('LIMIT_EXCEEDED', `${file} is larger than 256 KiB.`)
  const isReearth = /^reearth/i.test(file)
  const fields = new Fields(file, '', readYaml(file, decodeText(bytes, file), { uniqueKeys: !isReearth }))
  return isReearth ? readReearth(fields) : readMortise(fields)
}
