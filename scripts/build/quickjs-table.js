// QuickJS tells of unhandled rejections through a C callback, which its wasm build does not offer to set.
// A callback is an entry in the module's function table, so this adds an export of that table.

const HEADER_SIZE = 8
const EXPORT_SECTION = 7
const TABLE = 1

/** Reads an unsigned LEB128 number, and gives it with the offset after it. */
function readNumber(bytes, offset) {
  let value = 0
  for (let shift = 0; ; shift += 7) {
    const byte = bytes[offset++]
    value |= (byte & 0x7f) << shift
    if (byte < 0x80) return [value, offset]
  }
}

function writeNumber(value) {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...writeNumber(value >>> 7)]
}

/** The same module, with its first table exported as `table`. */
export function exportTable(wasm) {
  for (let offset = HEADER_SIZE; offset < wasm.length;) {
    const [size, start] = readNumber(wasm, offset + 1)
    const end = start + size
    if (wasm[offset] === EXPORT_SECTION) {
      const [count, first] = readNumber(wasm, start)
      const name = Buffer.from('table')
      const exports = [
        ...writeNumber(count + 1),
        ...wasm.subarray(first, end),
        name.length,
        ...name,
        TABLE,
        0,
      ]
      const section = Buffer.from([EXPORT_SECTION, ...writeNumber(exports.length), ...exports])
      return Buffer.concat([wasm.subarray(0, offset), section, wasm.subarray(end)])
    }
    offset = end
  }
  throw new Error('QuickJS’s wasm has no exports.')
}
