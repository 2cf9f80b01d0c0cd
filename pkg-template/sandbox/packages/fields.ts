import { isObject } from '../../common/values.js'
import { refusal } from './refusal.js'

const ID = /^[\w-]{1,100}$/
const MAX_ITEM_LENGTH = 1024

/** A mapping in a manifest. Its readers fail with a message that names the file and the field. */
export class Fields {
  readonly values: Record<string, unknown>

  constructor(
    private readonly file: string,
    private readonly path: string,
    value: unknown,
  ) {
    if (!isObject(value) || Array.isArray(value)) {
      throw refusal(`${file}: ${path.slice(0, -1) || 'the file'} must hold "key: value" lines.`)
    }
    this.values = value as Record<string, unknown>
  }

  refuse(key: string, problem: string): never {
    throw refusal(`${this.file}: "${this.path}${key}" ${problem}.`)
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
    return this.list(key, 200).map((item) => {
      if (typeof item !== 'string') {
        const shown = JSON.stringify(item).slice(0, 200)
        this.refuse(key, `must list text, but has ${shown}: put it in quotes, with no space after a colon`)
      }
      if (item.length > MAX_ITEM_LENGTH)
        this.refuse(key, `has an item of more than ${MAX_ITEM_LENGTH} characters`)
      return item.trim()
    })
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
