import { failure } from '../common/errors.js'
import { isObject, tagOf } from '../common/values.js'
import type { Envelope } from './envelope.js'

/** JSON would make `null` of a missing last argument, which would then not get its default. */
export function withoutMissingArguments(envelope: Envelope): Envelope {
  const { action, payload } = envelope
  if (action === 'response' || !Array.isArray(payload) || payload.at(-1) !== undefined) return envelope
  return { ...envelope, payload: payload.slice(0, payload.findLastIndex((value) => value !== undefined) + 1) }
}

/** An envelope as JSON text. Throws `NOT_CLONEABLE` for what JSON would write as an object that has lost its content. */
export function toJson(envelope: Envelope): string {
  return JSON.stringify(withoutMissingArguments(envelope), (_, value: unknown) => {
    if (!isObject(value)) return value
    const tag = tagOf(value)
    const isData = /^(Object|Array|String|Number|Boolean)$/.test(tag) || Object.keys(value).length > 0
    if (isData && !ArrayBuffer.isView(value) && !(Symbol.asyncIterator in value)) return value
    throw failure('NOT_CLONEABLE', `JSON cannot carry a value of the type ${tag}.`)
  })
}
