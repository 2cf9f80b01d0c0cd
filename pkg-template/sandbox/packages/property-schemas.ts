// Re:Earth's property schemas, put as JSON Schemas. What does not translate is left open, and never refused.
import { isObject } from '../../common/values.js'
import type { Fields } from './fields.js'

type Schema = Record<string, unknown>

const TYPES = new Map([
  ['bool', 'boolean'],
  ['number', 'number'],
  ['string', 'string'],
  ['url', 'string'],
])

function wordsOf({ title, name = title, description }: Record<string, unknown>): Schema {
  return {
    ...(typeof name === 'string' && { title: name }),
    ...(typeof description === 'string' && { description }),
  }
}

function boundsOf({ min, max }: Record<string, unknown>): Schema {
  const bounds = Object.entries({ minimum: min, maximum: max }).map(([name, text]) => [
    name,
    Number(text ?? NaN),
  ])
  return Object.fromEntries(bounds.filter(([, bound]) => Number.isFinite(bound)))
}

function fieldSchema({ values }: Fields, initial: unknown): Schema {
  const type = TYPES.get(String(values.type))
  const open = { ...wordsOf(values), ...(initial != null && { default: initial }) }
  if (!type || (initial != null && typeof initial !== type)) return open
  const choices = [values.choices].flat().flatMap((choice) => (isObject(choice) ? [String(choice.key)] : []))
  const hasChoices = type === 'string' && choices.length > 0
  return {
    ...open,
    type,
    ...(type === 'number' && boundsOf(values)),
    ...(hasChoices && { enum: [...new Set([...choices, initial ?? choices[0]])] }),
  }
}

/** The schema of each `group.field` of an extension, and of each group that is a list. */
export function readPropertySchemas(
  extension: Fields,
  readDefault: (field: Fields) => unknown,
): Record<string, Schema> {
  const settings = extension
    .mapping('schema')
    .mappings('groups', 1000)
    .flatMap((group): [string, Schema][] => {
      const id = group.text('id')
      const fields = group
        .mappings('fields', 1000)
        .map((field): [string, Schema] => [field.text('id'), fieldSchema(field, readDefault(field))])
      if (group.values.list !== true) return fields.map(([name, schema]) => [`${id}.${name}`, schema])
      const items = { type: 'object', properties: Object.fromEntries(fields) }
      return [[id, { ...wordsOf(group.values), type: 'array', items, default: [] }]]
    })
  return Object.fromEntries(settings.map(([name, schema], order) => [name, { ...schema, order }]))
}
