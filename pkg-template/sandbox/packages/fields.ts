import { isScalar, LineCounter, parseDocument, visit } from 'yaml'
import { isObject } from '../../common/values.js'
import { failure } from '../../host/errors.js'

const ID = /^[\w-]{1,100}$/

/** A mapping in a manifest. Its readers fail with a message that names the file and the field. */
export class Fields {
  readonly values: Record<string, unknown>

  constructor(
    private readonly file: string,
    private readonly path: string,
    value: unknown,
  ) {
    if (!isObject(value) || Array.isArray(value)) {
      throw failure(
        'INVALID_ARGUMENT',
        `${file}: ${path.slice(0, -1) || 'the file'} must hold "key: value" lines.`,
      )
    }
    this.values = value as Record<string, unknown>
  }

  /** Reads YAML, of which JSON is a part. */
  static parse(file: string, text: string, { uniqueKeys }: { uniqueKeys: boolean }): Fields {
    const lineCounter = new LineCounter()
    const source = text.replace(/\r\n?/g, '\n')
    const document = parseDocument(source, {
      uniqueKeys,
      lineCounter,
      prettyErrors: false,
      merge: true,
      logLevel: 'error',
    })
    const [error] = document.errors
    if (error) {
      const { line } = lineCounter.linePos(error.pos[0])
      const quoted = source.split('\n')[line - 1].slice(0, 80).replaceAll('\u00a0', '<no-break space>')
      throw failure('INVALID_ARGUMENT', `${file}, line ${line}: ${error.message}, at: ${quoted}`)
    }
    let value: unknown
    try {
      // Outside a default value, what looks like a number is text: version 1.10 is not 1.1.
      visit(document, {
        Pair: (_, { key }) =>
          isScalar(key) && /^(defaultValue|widgetLayout)$/.test(`${key}`) ? visit.SKIP : undefined,
        Scalar(_, node) {
          if (typeof node.value === 'number') node.value = node.source
        },
      })
      value = document.toJS()
    } catch (cause) {
      throw failure('INVALID_ARGUMENT', `${file}: ${(cause as Error).message}.`, cause)
    }
    return new Fields(file, '', value)
  }

  refuse(key: string, problem: string): never {
    throw failure('INVALID_ARGUMENT', `${this.file}: "${this.path}${key}" ${problem}.`)
  }

  optionalText(key: string, most = 100): string | undefined {
    const value = this.values[key] ?? ''
    if (typeof value !== 'string') this.refuse(key, 'must be text: put it in quotes')
    if (value.length > most) this.refuse(key, `is longer than ${most} characters`)
    // Shown to the user on one line, so nothing in it may break or reorder that line.
    return value.replace(/[\s\p{Cc}\p{Bidi_Control}]+/gu, ' ').trim() || undefined
  }

  text(key: string): string {
    return this.optionalText(key) ?? this.refuse(key, 'is missing')
  }

  id(key: string): string {
    const id = this.text(key)
    return ID.test(id) ? id : this.refuse(key, `may hold only a-z, A-Z, 0-9, "_" and "-", but is ${id}`)
  }

  /** A list. One item on its own counts as a list of one. */
  list(key: string, most: number): unknown[] {
    const items = [this.values[key] ?? []].flat()
    return items.length <= most ? items : this.refuse(key, `has more than ${most} items`)
  }

  texts(key: string): string[] {
    return this.list(key, 200).map((item) =>
      typeof item === 'string'
        ? item.trim()
        : this.refuse(
            key,
            `must list text, but has ${JSON.stringify(item)}: put it in quotes, with no space after a colon`,
          ),
    )
  }

  mapping(key: string): Fields {
    return new Fields(this.file, `${this.path}${key}.`, this.values[key] ?? {})
  }

  mappings(key: string, most: number): Fields[] {
    return this.list(key, most).map(
      (item, index) => new Fields(this.file, `${this.path}${key}[${index}].`, item),
    )
  }
}
