// Reads a stranger's YAML in linear time. The library parses it; its own conversion to values, and its search
// for repeated keys, take quadratic time or worse.
import {
  Composer,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  Parser,
  type Alias,
  type CST,
  type ParsedNode,
  type Scalar,
  type Tags,
  type YAMLMap,
} from 'yaml'
import { isFields } from '../../plugin-api/values.js'
import { refusal } from './refusal.js'

const MAX_DEPTH = 100
/** What aliases may add to a file: a byte for each character, and eight for each value. */
const MAX_EXPANSION = 1024 * 1024
const VALUE_SIZE = 8

/** Outside these keys, what looks like a number is text: version 1.10 is not 1.1. */
const WITH_NUMBERS = ['defaultValue', 'widgetLayout', 'contributes']

/** Lines for which the parser's own words would not name the cause. */
const SLIPS: [line: RegExp, cause: string][] = [
  [/^\s*```/, 'Remove the Markdown fence'],
  [/^\s*\/[/*]/, 'A comment starts with #'],
]

/** Where in the file a value is used. */
interface Place {
  depth: number
  keepsNumbers: boolean
  /** The outermost alias that is being expanded. */
  alias?: Alias.Parsed
}

/** Sets and ordered maps are read as the plain collections that they are written as. */
const withoutSpecialCollections = (tags: Tags) =>
  tags.filter((tag) => typeof tag === 'string' || !tag.collection || tag.default)

class YamlReader {
  readonly #anchors = new Map<string, ParsedNode>()
  /** A name may be given anew, so each alias keeps what it meant where it was written. */
  readonly #targets = new Map<Alias, ParsedNode>()
  #expansion = 0

  constructor(
    private readonly file: string,
    private readonly source: string,
    private readonly uniqueKeys: boolean,
  ) {}

  read(): unknown {
    const composer = new Composer({
      uniqueKeys: false,
      merge: true,
      resolveKnownTags: false,
      customTags: withoutSpecialCollections,
    })
    // Left to itself, it makes an error object for each of what may be 100,000 mistakes.
    let firstMistake: Error | undefined
    composer['onError'] = (
      at: number | number[] | { offset: number },
      _: string,
      problem: string,
      isWarning?: boolean,
    ) => {
      if (isWarning) return
      const offset = typeof at === 'number' ? at : Array.isArray(at) ? at[0] : at.offset
      throw (firstMistake ??= this.#mistake(offset, problem))
    }
    const [document, second] = composer.compose(this.#tokens(), true, this.source.length)
    const [error] = document.errors
    if (error) throw this.#mistake(error.pos[0], error.message)
    if (second) throw this.#mistake(second.range[0], 'A second document starts here')
    return this.#convert(document.contents, { depth: 0, keepsNumbers: false })
  }

  *#tokens(): Generator<CST.Token> {
    const parser = new Parser()
    for (const lexeme of new Lexer().lex(this.source)) {
      for (const token of parser.next(lexeme)) {
        if (token.type === 'error') throw this.#mistake(token.offset, token.message)
        yield token
      }
      if (parser.stack.length > MAX_DEPTH) throw this.#tooDeep(parser.offset)
    }
    yield* parser.end()
  }

  #convert(node: ParsedNode | null, place: Place): unknown {
    if (!node) return null
    if (place.depth > MAX_DEPTH) throw this.#tooDeep((place.alias ?? node).range[0])
    if (place.alias) this.#countExpansion(node, place.alias)
    if (isAlias(node)) return this.#convert(this.#targetOf(node), { ...place, alias: place.alias ?? node })
    if (node.anchor && !place.alias) this.#anchors.set(node.anchor, node)
    if (isScalar(node))
      return typeof node.value === 'number' && !place.keepsNumbers ? node.source : node.value
    const inside = { ...place, depth: place.depth + 1 }
    return isMap(node)
      ? this.#convertMap(node, inside)
      : node.items.map((item) => this.#convert(item, inside))
  }

  #convertMap({ items }: YAMLMap.Parsed, place: Place): object {
    const fields = new Map<string, unknown>()
    const written = new Set<string>()
    for (const { key, value } of items) {
      if (isMergeKey(key)) {
        this.#merge(fields, this.#convert(value, place), key.range[0])
        continue
      }
      const name = this.#nameOf(key, place)
      if (this.uniqueKeys && written.has(name)) throw this.#mistake(key.range[0], 'Map keys must be unique')
      written.add(name)
      const keepsNumbers = place.keepsNumbers || WITH_NUMBERS.includes(name)
      fields.set(name, this.#convert(value, { ...place, keepsNumbers }))
    }
    return Object.fromEntries(fields)
  }

  #merge(fields: Map<string, unknown>, sources: unknown, offset: number): void {
    for (const source of [sources].flat()) {
      if (!isFields(source)) throw this.#mistake(offset, '"<<" takes a mapping or a list of mappings')
      for (const [name, value] of Object.entries(source)) if (!fields.has(name)) fields.set(name, value)
    }
  }

  /** A key that is a collection, as in a template's `{{ name }}`, goes by its text. */
  #nameOf(key: ParsedNode, place: Place): string {
    const name = this.#convert(key, place) ?? ''
    return typeof name === 'object' ? this.source.slice(key.range[0], key.range[1]) : String(name)
  }

  #targetOf(alias: Alias.Parsed): ParsedNode {
    const target = this.#targets.get(alias) ?? this.#anchors.get(alias.source)
    if (!target)
      throw this.#mistake(
        alias.range[0],
        'The alias has no anchor before it: put text that starts with * in quotes',
      )
    this.#targets.set(alias, target)
    return target
  }

  #countExpansion(node: ParsedNode, alias: Alias.Parsed): void {
    this.#expansion += VALUE_SIZE + (isScalar(node) ? node.source.length : 0)
    if (this.#expansion <= MAX_EXPANSION) return
    throw this.#mistake(alias.range[0], 'Aliases add more than 1 MiB to the file', 'LIMIT_EXCEEDED')
  }

  #tooDeep(offset: number): Error {
    return this.#mistake(
      offset,
      `A value contains itself, or nests more than ${MAX_DEPTH} deep`,
      'LIMIT_EXCEEDED',
    )
  }

  #mistake(offset: number, problem: string, code?: 'LIMIT_EXCEEDED'): Error {
    const line = this.source.slice(0, offset).split('\n').length
    const quoted = this.source.split('\n')[line - 1].slice(0, 80).replaceAll('\u00a0', '<no-break space>')
    const cause = SLIPS.find(([pattern]) => pattern.test(quoted))?.[1] ?? problem
    return refusal(`${this.file}, line ${line}: ${cause}, at: ${quoted}`, { code })
  }
}

function isMergeKey(key: ParsedNode): boolean {
  return isScalar(key) && typeof (key as Scalar).value === 'symbol'
}

/** The value of a YAML text, of which JSON is a part, as a tree. Without `uniqueKeys`, a key's last value wins. */
export function readYaml(file: string, text: string, { uniqueKeys }: { uniqueKeys: boolean }): unknown {
  return new YamlReader(file, text.replace(/\r\n?/g, '\n'), uniqueKeys).read()
}
