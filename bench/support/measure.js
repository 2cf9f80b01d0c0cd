// Free of Node imports, so that a benchmark page can load this file too.

/** The middle value of `samples`, or the mean of the middle two. */
export function median(samples) {
  if (samples.length === 0) throw new RangeError('A median needs at least one sample.')
  const sorted = samples.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
}

/** Runs `work(count)`, which does `count` operations, and gives the nanoseconds that one took. */
export async function timeEach(count, work) {
  const start = performance.now()
  await work(count)
  return ((performance.now() - start) * 1e6) / count
}

/**
 * Samples every contender once a round and gives each one's median. The order rotates from round
 * to round, so that a busy moment or a predecessor's garbage falls on all of them alike.
 *
 * @template {string} Name
 * @param {Record<Name, () => number | Promise<number>>} contenders Each takes one sample.
 * @param {{ rounds?: number, warmups?: number }} [options] Warm-up rounds are not counted.
 * @returns {Promise<Record<Name, number>>}
 */
export async function interleave(contenders, { rounds = 7, warmups = 1 } = {}) {
  const entries = Object.entries(contenders).map(([name, sample]) => ({ name, sample, samples: [] }))
  for (let round = 0; round < warmups + rounds; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const { name, sample, samples } = entries[(round + turn) % entries.length]
      const value = await sample()
      if (!Number.isFinite(value)) throw new TypeError(`"${name}" gave ${value} instead of a measurement.`)
      if (round >= warmups) samples.push(value)
    }
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, median(samples)]))
}
