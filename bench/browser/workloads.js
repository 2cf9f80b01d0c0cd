// The work that is timed. It runs in the host or in a guest, against the other's `served` methods.
import { timeEach } from '../support/measure.js'

const BUFFER_BYTES = 10_000_000

export const served = {
  echo: (value) => value,
  size: (buffer) => buffer.byteLength,
}

function expect(actual, expected) {
  if (actual !== expected) throw new Error(`Got ${actual} instead of ${expected}.`)
}

async function sendBuffers(send) {
  const buffers = Array.from({ length: 3 }, () => new Uint8Array(BUFFER_BYTES).fill(1).buffer)
  return timeEach(buffers.length, async () => {
    for (const buffer of buffers) expect(await send('size', buffer), BUFFER_BYTES)
  })
}

/** Each takes the peer, and gives nanoseconds: for one call, or for the whole burst. */
export const workloads = {
  roundTrip: ({ call }) =>
    timeEach(50, async (count) => {
      for (let n = 0; n < count; n++) expect(await call('echo', n), n)
    }),
  async cold({ call }) {
    const run = async (count) => {
      for (let n = 0; n < count; n++) expect(await call('echo', n), n)
    }
    await run(100)
    return timeEach(100, run)
  },
  burst: ({ call }) =>
    timeEach(1, async () => {
      const results = await Promise.all(
        Array.from({ length: 2000 }, (_, n) => call('echo', { n, path: 'a.sol' })),
      )
      results.forEach((result, n) => expect(result.n, n))
    }),
  buffer: ({ move }) => sendBuffers(move),
}
