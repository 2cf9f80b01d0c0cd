// Sends seeded values of every shape to something that echoes them. It runs in pages too.

const SEEDS = 150
const REFUSALS = ['NOT_CLONEABLE', 'LIMIT_EXCEEDED', 'BAD_MESSAGE']

const tagOf = (value) => Object.prototype.toString.call(value).slice(8, -1)

function nest(times, wrap) {
  let value = []
  for (let level = 0; level < times; level++) value = wrap(value)
  return value
}

/** One value. For JSON it leaves out what that format is documented to change: dates, `undefined` and `NaN`. */
function generate(seed, isJson) {
  let state = seed * 2654435761
  const below = (bound) => (((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound) | 0
  const pick = (list) => list[below(list.length)]
  const made = []
  const plain = [() => below(1000) - 0.5, () => `é😀"\n${below(9)}`, () => null, () => true, () => '']
  const exotic = [
    () => Uint8Array.of(1, 2, below(256)),
    () => new Float64Array(2).buffer,
    () => new Map([[below(9), 'a']]),
    () => new Set([below(9)]),
    () => /a+/giu,
    () => 2n ** 70n,
    () => JSON.parse('{"__proto__":{"a":1}}'),
    () => new Proxy({ list: new Proxy([1], {}) }, {}),
    ...(isJson ? [] : [() => new Date(below(1000)), () => [undefined, NaN, Infinity]]),
  ]
  const extreme = [
    () => nest(pick([50, 900, 1100, 2700, 20_000]), (inner) => pick([[inner], { inner }])),
    () => nest(pick([5, 17]), (inner) => [inner, inner]),
    () => 'x'.repeat(pick([200_000, 2_000_000])),
    () => new WeakMap(),
    () => Promise.resolve(),
  ]
  function grow(depth) {
    const roll = below(100)
    if (roll < 3) return pick(extreme)()
    if (roll < 12) return pick(exotic)()
    // One that is still being filled makes a cycle, and any other is shared.
    if (roll < 18 && made.length) return pick(made)
    if (roll < 55 || depth > 3) return pick(plain)()
    const holder = below(2) ? [] : {}
    made.push(holder)
    for (let index = 0, count = below(5); index < count; index++) holder[index] = grow(depth + 1)
    return holder
  }
  return { value: grow(0) }
}

/** The parts of an object, in a form that can be compared. */
function partsOf(value) {
  const tag = tagOf(value)
  if (tag === 'Map' || tag === 'Set') return [...value].flat()
  if (tag === 'ArrayBuffer') return [...new Uint8Array(value)]
  return tag === 'Date' || tag === 'RegExp' ? [String(value)] : Object.entries(value).flat()
}

function isEqual(sent, received) {
  const compared = new Map()
  const pairs = [[sent, received]]
  for (const [left, right] of pairs) {
    if (typeof left !== 'object' || left === null) {
      if (Object.is(left, right)) continue
      return false
    }
    if (compared.get(left) === right) continue
    compared.set(left, right)
    if (tagOf(left) !== tagOf(right)) return false
    const [leftParts, rightParts] = [partsOf(left), partsOf(right)]
    if (leftParts.length !== rightParts.length) return false
    leftParts.forEach((part, index) => pairs.push([part, rightParts[index]]))
  }
  return true
}

/** Gives the seeds whose value was neither echoed equal nor refused with a code, and whether both happened. */
export async function sendValues(echo, codeOf, { isJson = false } = {}) {
  const summary = { faults: [], someArrive: false, someAreRefused: false }
  for (let seed = 1; seed <= SEEDS; seed++) {
    const value = generate(seed, isJson)
    try {
      if (isEqual(value, await echo(value))) summary.someArrive = true
      else summary.faults.push(`seed ${seed} changed`)
    } catch (reason) {
      if (REFUSALS.includes(codeOf(reason))) summary.someAreRefused = true
      else summary.faults.push(`seed ${seed}: ${reason?.message ?? reason}`)
    }
  }
  return summary
}
