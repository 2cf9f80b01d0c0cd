// Edits to a module's text form that make it smaller, and that wasm-opt cannot know to be safe.

/** The functions of Rust's own libraries that word a panic. */
const PANIC =
  /^<?(core|alloc|std)\b.*::(panic\w*|(assert|expect|unwrap)_failed|slice_\w*_fail|capacity_overflow)\b/

/** A function with a quoted name: its first line, the name, and then the rest. */
const FUNCTION = /^( \(func \$"([^"]*)".*\n)[^]*?^ \)\n/gm

const trap = (firstLine) => `${firstLine}  (unreachable)\n )\n`

/**
 * Makes a panic trap at once. It traps in any case, and wasm has nowhere to print its message. Only a function that
 * never returns is changed, so one that merely has such a name is left alone.
 */
export function trapOnPanic(text) {
  return text.replace(FUNCTION, (whole, firstLine, name) => {
    const neverReturns = whole.endsWith('\n  (unreachable)\n )\n') && !/\(return\b/.test(whole)
    return PANIC.test(name) && neverReturns ? trap(firstLine) : whole
  })
}

/**
 * Drops what only a panic's message would use: the paths of source files, and the code that formats values. That code
 * needs a writer, so it stays if the module has one.
 */
export function dropMessages(text) {
  const hasWriter = /^ \(func \$".*(::fmt::[Ww]rite\b|::write_str\b)/m.test(text)
  return text
    .replace(/(?<=\\00)[\w./-]+\.rs(?=\\00)/g, (path) => '\\00'.repeat(path.length))
    .replace(FUNCTION, (whole, firstLine, name) =>
      !hasWriter && /::fmt::(Formatter|Display|Debug)>::/.test(name) ? trap(firstLine) : whole,
    )
}

/** Drops each enum's way back from a number to its name, which nothing reads. */
export function dropEnumNames(glue) {
  return glue.replace(/(?<=^ +\w+: \d+,) "\d+": "\w+",$/gm, '')
}

/**
 * Numbers the imports and exports, in the module and in its glue. A minifier cannot shorten their names, and many
 * end in a hash, which gzip cannot shrink. `memory` keeps its name, by which tools find it.
 */
export function numberNames(text, glue) {
  const [imports, exports] = [new Map(), new Map()]
  const rename = (names, name) => names.get(name) ?? names.set(name, `_${names.size}`).get(name)
  return {
    text: text
      .replace(/^( \(import "[^"]+" ")([^"]+)/gm, (_, start, name) => start + rename(imports, name))
      .replace(/^( \(export ")(?!memory")([^"]+)/gm, (_, start, name) => start + rename(exports, name)),
    glue: glue
      .replace(/\b__wb\w+(?=: )/g, (name) => imports.get(name) ?? name)
      .replace(/(?<=\bwasm\.)\w+/g, (name) => exports.get(name) ?? name),
  }
}
