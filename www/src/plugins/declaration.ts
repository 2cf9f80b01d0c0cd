import JSON5 from 'json5'
import { textOf } from '../text.js'
import { isNear } from './spelling.js'

/** What the workbench needs to load a plugin from a URL. */
export interface Declaration {
  name: string
  url: string
  connector: (typeof CONNECTORS)[number]
  protocol?: '2018'
  displayName?: string
  description?: string
  methods?: string[]
  permissions?: string[]
  contributes?: Record<string, unknown>
  activationEvents?: string[]
}

/** What an example's folder adds to its declaration: the plugin's name, and where a relative URL starts. */
interface Folder {
  name: string
  base: string
}

const CONNECTORS = ['frame', 'worker', 'socket', 'language-server'] as const
const MAX_LENGTH = 1_000_000
const MAX_NAME_LENGTH = 100

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes
  // Without a byte-order mark, UTF-16 shows in the zero half of the opening brace.
  const littleEndian = first === 0xff || second === 0
  const encoding = first === 0xfe || first === 0 ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch (cause) {
    throw new Error('The declaration is neither UTF-8 nor UTF-16 text. Save it as UTF-8.', { cause })
  }
}

function parse(pasted: string): unknown {
  const text = pasted.trim().replace(/^```\w*|```$|^[\u200b\u2060]+|(?<![\u200b\u2060])[\u200b\u2060]+$/g, '')
  if (!text) throw new Error('The declaration is empty. It should be like {"title": "…", "url": "…"}.')
  // Curly quotes are straightened only as far as needed, so that those within a title stay.
  const doubles = text.replace(/[“”„«»]/g, '"')
  let failure: unknown
  for (const attempt of [text, doubles, doubles.replace(/[‘’‚]/g, "'")]) {
    try {
      return JSON5.parse(attempt)
    } catch (error) {
      failure = error
    }
  }
  const where = (failure as Error).message
    .replace('JSON5: ', '')
    .replace(/(\d+):(\d+)$/, 'line $1, column $2')
  throw new Error(`The declaration is not JSON: ${where}.`)
}

function addressOf(url: string, connector: string | undefined, base?: string): URL {
  const address = URL.canParse(url, base) ? new URL(url, base) : undefined
  if (!address || !/^(http|ws)s?:$/.test(address.protocol)) {
    const starts = connector === 'socket' ? 'ws:// or wss://' : 'http:// or https://'
    throw new Error(`"${url}" is not a plugin's URL, which starts with ${starts}.`)
  }
  if (connector === 'socket') address.protocol = address.protocol.replace('http', 'ws')
  else if (connector && address.protocol.startsWith('ws')) {
    throw new Error(`"${url}" is the URL of a socket, not of a ${connector}.`)
  }
  return address
}

/** Checks the fields of a declaration. One with a `title` and no `name` is a 2018 plugin's. */
export function checkDeclaration(value: unknown, folder?: Folder): Declaration {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new Error('A declaration is one object, like {"title": "…", "url": "…"}.')
  }
  const fields = new Map(Object.entries(value).map(([key, field]) => [key.trim().toLowerCase(), field]))
  // Other fields are ignored, but without this one a plugin may call whatever is exposed.
  const misspelt = [...fields.keys()].find((key) => key !== 'permissions' && isNear(key, 'permissions', 2))
  if (misspelt) throw new Error(`The declaration has "${misspelt}". Did you mean "permissions"?`)

  function text(key: string): string | undefined {
    const field = fields.get(key.toLowerCase()) ?? ''
    if (typeof field !== 'string' && typeof field !== 'number') {
      throw new Error(`"${key}" must be text, not ${textOf(field)}.`)
    }
    const line = String(field).replace(/\s+/g, ' ').trim()
    if (/\p{Cc}/u.test(line)) throw new Error(`"${key}" holds a control character: ${JSON.stringify(line)}.`)
    return line || undefined
  }

  function list(key: string): string[] | undefined {
    const field: unknown = fields.get(key.toLowerCase())
    if (field === undefined) return undefined
    if (Array.isArray(field) && field.every((item) => typeof item === 'string')) return field
    throw new Error(`"${key}" must be a list of names, not ${textOf(field)}.`)
  }

  const [title, url, stated] = [text('title'), text('url'), text('connector')?.toLowerCase()]
  const name = folder?.name ?? text('name') ?? title
  const protocol = text('protocol') ?? (title && !text('name') ? '2018' : undefined)
  if (!url) throw new Error('The declaration has no "url".')
  if (!name) throw new Error('The declaration has neither a "name" nor a "title".')
  if (name.length > MAX_NAME_LENGTH) throw new Error(`A name has at most ${MAX_NAME_LENGTH} characters.`)
  if (protocol !== undefined && protocol !== '2018') {
    throw new Error(`"protocol" is "2018" or left out, not "${protocol}".`)
  }
  const connector = CONNECTORS.find((known) => known === stated)
  if (stated !== undefined && !connector) {
    throw new Error(`"connector" is "frame", "worker", "socket" or "language-server", not "${stated}".`)
  }
  const contributes = fields.get('contributes') ?? undefined
  if (contributes !== undefined && (typeof contributes !== 'object' || Array.isArray(contributes))) {
    throw new Error('"contributes" must be an object, like {"commands": […]}.')
  }
  const address = addressOf(url, stated, folder?.base)
  return {
    name,
    url: address.href,
    connector: connector ?? (address.protocol.startsWith('ws') ? 'socket' : 'frame'),
    protocol,
    displayName: text('displayName') ?? title,
    description: text('description'),
    methods: list('methods'),
    permissions: list('permissions'),
    contributes,
    activationEvents: list('activationEvents'),
  }
}

/** Reads a declaration as people paste or save it, or throws an error that names what is wrong. */
export function readDeclaration(source: string | Uint8Array, folder?: Folder): Declaration {
  if (source.length > MAX_LENGTH) throw new Error('A declaration is at most 1 MB long.')
  return checkDeclaration(parse(typeof source === 'string' ? source : decode(source)), folder)
}
