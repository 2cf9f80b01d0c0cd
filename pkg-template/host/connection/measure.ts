/** What a slot in an array or object counts for, besides what it holds. */
const SLOT_BYTES = 8
const SHORT_LIST = 16

/** The size in bytes, roughly, and the depth of a value. The walk stops soon after either passes its bound. */
export function measure(root: object, maxSize: number, maxDepth: number): [size: number, depth: number] {
  const flat = measureFlat(root)
  return flat && flat[0] <= maxSize && flat[1] <= maxDepth ? flat : walk(root, maxSize, maxDepth)
}

/** What `walk` would find, for the usual message: primitives, and at most one short list of them. */
function measureFlat(root: object): [size: number, depth: number] | undefined {
  if (Object.getPrototypeOf(root) !== Object.prototype) return undefined
  let size = 0
  let depth = 1
  for (const key in root) {
    const value: unknown = root[key as keyof object]
    size += key.length
    if (depth === 1 && Array.isArray(value) && value.length <= SHORT_LIST) {
      // Not by index, as a cloned array keeps its named properties.
      const items = Object.values(value)
      if (items.length !== value.length) return undefined
      for (const item of items) size += flatSize(item)
      size += SLOT_BYTES
      depth = 2
    } else {
      size += flatSize(value)
    }
    if (size === Infinity) return undefined
  }
  return [size, depth]
}

/** Infinite for a value that needs the walk. */
function flatSize(value: unknown): number {
  if (typeof value === 'string') return SLOT_BYTES + value.length
  return typeof value === 'bigint' || (typeof value === 'object' && value !== null) ? Infinity : SLOT_BYTES
}

function walk(root: object, maxSize: number, maxDepth: number): [size: number, depth: number] {
  const seen = new Set<object>()
  let next = [root]
  let size = 0
  let depth = 0

  function add(value: unknown): void {
    size += SLOT_BYTES
    if (typeof value === 'string') size += value.length
    else if (typeof value === 'bigint') size += value.toString(16).length / 2
    else if (typeof value === 'object' && value !== null && !seen.has(value)) {
      seen.add(value)
      next.push(value)
    }
  }

  function open(value: object): void {
    if (Array.isArray(value)) {
      // Holes count, as the receiver may walk them.
      if (value.length * SLOT_BYTES > maxSize) return void (size = Infinity)
      const items = Object.values(value)
      for (const item of items) add(item)
      if (items.length === value.length) return
      size += value.length * SLOT_BYTES
      for (const key of Object.keys(value)) size += key.length
    } else if (Object.getPrototypeOf(value) === Object.prototype || !openBuiltIn(value)) {
      for (const key of Object.keys(value)) {
        size += key.length
        add(value[key as keyof object])
      }
    }
  }

  /** By tag, as a value may come from another realm. */
  function openBuiltIn(value: object): boolean {
    const tag = Object.prototype.toString.call(value).slice(8, -1)
    if (ArrayBuffer.isView(value)) add(value.buffer)
    else if (tag.endsWith('ArrayBuffer')) size += (value as ArrayBuffer).byteLength
    else if (tag === 'Blob' || tag === 'File') size += (value as Blob).size
    else if (tag === 'ImageData' || tag === 'ImageBitmap')
      size += (value as ImageData).width * (value as ImageData).height * 4
    else if (tag === 'Map') (value as Map<unknown, unknown>).forEach((item, key) => (add(item), add(key)))
    else if (tag === 'Set') (value as Set<unknown>).forEach((item) => add(item))
    else if (tag === 'String' || tag === 'RegExp') add(String(value))
    else if (tag === 'Error')
      for (const part of ['message', 'stack', 'cause'] as const) add((value as Error)[part])
    else return false
    return true
  }

  while (next.length && ++depth <= maxDepth) {
    const level = next
    next = []
    for (const value of level) {
      open(value)
      if (size > maxSize) return [size, depth]
    }
  }
  return [size, depth]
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
