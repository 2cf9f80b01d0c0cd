import { isObject, tagOf } from '../common/values.js'

/** The deepest message that every platform can read. A deeper one may be sent, and then vanish or kill its reader. */
export const DEEPEST = 1200

/** What a slot in an array or object counts for, besides what it holds. */
const SLOT_BYTES = 8
/** The most parts that `measureSmall` looks at. */
const SMALL = 64

/**
 * The size in bytes, roughly, and the depth of a value. A part that is shared counts each time, as it would if the
 * value were printed; a way back to a part that holds it counts once. The walk stops soon after a bound is passed.
 */
export function measure(root: object, maxSize: number, maxDepth: number): [size: number, depth: number] {
  return measureSmall(root) ?? walk(root, maxSize, maxDepth)
}

/** The size of arguments or of a result. It may be less than the truth once it is over `enough`. */
export function weigh(payload: unknown, enough: number): number {
  if (isObject(payload)) return measure(payload, enough, Infinity)[0]
  return typeof payload === 'string' ? payload.length : SLOT_BYTES
}

/** What `walk` would find, without its tables, for the usual message: a few arrays, plain objects and primitives. */
function measureSmall(root: object): [size: number, depth: number] | undefined {
  let level = [root]
  let parts = 0
  let size = 0
  let depth = 0
  for (; level.length; depth++) {
    const next: object[] = []
    for (const holder of level) {
      const isList = Array.isArray(holder)
      if (isList ? holder.length > SMALL : Object.getPrototypeOf(holder) !== Object.prototype)
        return undefined
      // Not by index, as a cloned array keeps its named properties.
      const values = Object.values(holder)
      parts += values.length
      if (parts > SMALL || (isList && values.length !== holder.length)) return undefined
      if (!isList) size += keyBytes(holder)
      for (const value of values) {
        if (typeof value === 'string') size += value.length
        else if (typeof value === 'bigint') return undefined
        else if (isObject(value)) next.push(value)
      }
    }
    level = next
  }
  return [size + parts * SLOT_BYTES, depth]
}

/** What is known of one object. Until it is closed, it counts as nothing. */
interface Extent {
  size: number
  height: number
}

/** An object whose parts are being counted. */
interface Open {
  extent: Extent
  parts: unknown[]
  next: number
  /** The total before it. */
  before: number
  /** The height of its highest part so far. */
  below: number
}

function walk(root: object, maxSize: number, maxDepth: number): [size: number, depth: number] {
  const extents = new Map<object, Extent>()
  const path: Open[] = []
  const buffers = new Set<ArrayBufferLike>()
  /** The bytes of the views' buffers, less those that the views have been counted for. */
  let unseen = 0
  let size = 0
  let depth = 0

  function enter(value: object): void {
    const extent = { size: 0, height: 0 }
    const before = size
    extents.set(value, extent)
    if (ArrayBuffer.isView(value)) {
      unseen += (buffers.has(value.buffer) ? 0 : value.buffer.byteLength) - value.byteLength
      buffers.add(value.buffer)
    }
    const [bytes, parts] = open(value, maxSize)
    size += bytes
    depth = Math.max(depth, path.push({ extent, parts, next: 0, before, below: 0 }))
  }

  function add(part: unknown, holder: Open): void {
    size += SLOT_BYTES
    if (typeof part === 'string') size += part.length
    else if (typeof part === 'bigint') size += part.toString(16).length / 2
    if (!isObject(part)) return
    const known = extents.get(part)
    if (!known) return enter(part)
    size += known.size
    holder.below = Math.max(holder.below, known.height)
    depth = Math.max(depth, path.length + known.height)
  }

  enter(root)
  while (path.length && size <= maxSize && depth <= maxDepth) {
    const top = path[path.length - 1]
    if (top.next < top.parts.length) {
      add(top.parts[top.next++], top)
      continue
    }
    path.pop()
    top.extent.size = size - top.before
    top.extent.height = top.below + 1
    const holder = path.at(-1)
    if (holder) holder.below = Math.max(holder.below, top.extent.height)
  }
  return [size + Math.max(unseen, 0), depth]
}

/** What an object holds: bytes of its own, and parts. */
function open(value: object, maxSize: number): [bytes: number, parts: unknown[]] {
  if (Array.isArray(value)) {
    // Holes count, as the receiver may walk them.
    const slots = value.length * SLOT_BYTES
    if (slots > maxSize) return [slots, []]
    const items = Object.values(value)
    return [items.length === value.length ? 0 : slots + keyBytes(value), items]
  }
  const tag = Object.getPrototypeOf(value) === Object.prototype ? 'Object' : tagOf(value)
  if (tag === 'Object') return [keyBytes(value), Object.values(value)]
  if (tag === 'Map') return [0, [...(value as Map<unknown, unknown>)].flat()]
  if (tag === 'Set' || tag === 'FileList') return [0, [...(value as Set<unknown>)]]
  if (tag === 'String' || tag === 'BigInt') return [0, [value.valueOf()]]
  if (tag === 'RegExp') return [0, [String(value)]]
  return openPlatformObject(value)
}

function keyBytes(value: object): number {
  let bytes = 0
  for (const key of Object.keys(value)) bytes += key.length
  return bytes
}

/** The members in which the platform's other cloneable types tell their size, or hold text. */
interface PlatformObject {
  byteLength?: number
  size?: number
  width?: number
  height?: number
  codedWidth?: number
  codedHeight?: number
  numberOfFrames?: number
  numberOfChannels?: number
  name?: unknown
  type?: unknown
  message?: unknown
  stack?: unknown
  cause?: unknown
}

function openPlatformObject(value: PlatformObject): [bytes: number, parts: unknown[]] {
  if (ArrayBuffer.isView(value)) return [value.byteLength, []]
  const pixels = (value.width ?? value.codedWidth ?? 0) * (value.height ?? value.codedHeight ?? 0)
  const samples = (value.numberOfFrames ?? 0) * (value.numberOfChannels ?? 0)
  const bytes =
    value.byteLength ?? value.size ?? (tagOf(value).startsWith('DOM') ? 0 : (pixels + samples) * 4)
  const parts = [value.name, value.type, value.message, value.stack, value.cause]
  // A script's errors keep their own fields.
  if (value instanceof Error) return [keyBytes(value), [...parts, ...Object.values(value)]]
  return [Number(bytes) || 0, parts.filter((part) => part !== undefined)]
}

/** The fields of oversized JSON text that are needed to answer it, found without parsing it. */
export function salvage(text: string): object {
  const field = /"(action|name|key|type|id)":\s*(-?\d+|"[^"\\]*")/g
  const head = /^\s*\{[^[{]*/.exec(text.slice(0, 4096))?.[0] ?? ''
  const tail = /[^\]}]*\}\s*$/.exec(text.slice(-256))?.[0] ?? ''
  const found = [...`${head} ${tail}`.matchAll(field)]
  return Object.fromEntries(
    found.map(([, key, value]) => [key, value[0] === '"' ? value.slice(1, -1) : +value]),
  )
}
