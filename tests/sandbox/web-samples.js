// Uses of the web's globals. Each gives the same in a script as on the platform that hosts it.

/** Gives the source of an expression whose value is what each sample gives or throws, as JSON. */
export const runSamples = () => `(${settle})([${SAMPLES.join()}])`

async function settle(samples) {
  const outcomes = []
  for (const sample of samples) {
    try {
      outcomes.push(await sample())
    } catch (error) {
      outcomes.push([error.name, error instanceof TypeError, error instanceof DOMException])
    }
  }
  return JSON.stringify(outcomes, null, 1)
}

const SAMPLES = [
  () => [...new TextEncoder().encode('aé😀\0\ud800')],
  () =>
    [0, 1, 2, 3, 6, 7, 9]
      .map((size) => new TextEncoder().encodeInto('aé😀', new Uint8Array(size)))
      .map(({ read, written }) => [read, written]),
  () => new TextDecoder().decode(Uint8Array.of(9, 0xef, 0xbb, 0xbf, 97, 0, 0xff).subarray(1)),
  () => new TextDecoder('utf-8', { fatal: true }).decode(Uint8Array.of(0xff)),
  () => new TextDecoder('no such'),
  () => {
    const decoder = new TextDecoder('sjis')
    const chunks = [0x95, 0x5c].map((byte) => decoder.decode(Uint8Array.of(byte), { stream: true }))
    return [decoder.encoding, chunks, decoder.decode()]
  },
  () => [btoa('\0\xff'), atob(' AP8 ')],
  () => btoa('😀'),
  () => {
    const url = new URL('../b c?x=1&y=%C3%A9&x=2#h', 'https://bücher.example:443/a/z/')
    const seen = [url.href, url.origin, url.searchParams.getAll('x')]
    url.searchParams.set('x', 'a b&')
    url.port = '81'
    seen.push(JSON.stringify(url))
    url.search = '?z=1'
    return [seen, [...url.searchParams], URL.canParse('nothing')]
  },
  () => new URL('nothing'),
  () => {
    const params = new URLSearchParams({ b: 1, a: 2 })
    params.append('a', 3)
    params.sort()
    params.delete('a', '2')
    return [`${params}`, params.size, params.has('b', '1'), params.get('c'), Object.fromEntries(params)]
  },
  () => {
    const value = { map: new Map([[1, new Date(5)]]), bytes: Uint8Array.of(1) }
    value.self = value
    const copy = structuredClone(value)
    return [copy !== value, copy.self === copy, copy.map.get(1), [...copy.bytes]]
  },
  () => structuredClone(() => {}),
  () => {
    const controller = new AbortController()
    const either = AbortSignal.any([controller.signal])
    const heard = []
    controller.signal.addEventListener('abort', ({ type }) => heard.push(type))
    controller.abort()
    controller.abort('again')
    return [heard, either.aborted, either.reason.name]
  },
  async () => {
    const signal = AbortSignal.timeout(1)
    // Node does not stay running for this signal's own timer.
    const keepAlive = setInterval(() => {}, 1000)
    await new Promise((resolve) => (signal.onabort = resolve))
    clearInterval(keepAlive)
    return signal.reason.name
  },
  () => {
    const target = new (class extends EventTarget {})()
    const heard = []
    target.addEventListener('x', (event) => (heard.push(event.detail), event.preventDefault()), {
      once: true,
    })
    return [
      [1, 2].map((detail) => target.dispatchEvent(new CustomEvent('x', { detail, cancelable: true }))),
      heard,
    ]
  },
  () => [
    crypto.getRandomValues(new Uint32Array(8)).some(Boolean),
    /^[\da-f-]{14}4[\da-f-]{21}$/.test(crypto.randomUUID()),
  ],
  () => crypto.getRandomValues(new Uint8Array(65_537)).length,
  () => performance.now() <= performance.now(),
  () => ['b', 'ä', 'C', 'z', 'a\0z', 'a\0b'].toSorted((left, right) => left.localeCompare(right)),
  () => ['z', 'ä', 'a10', 'a9'].toSorted(new Intl.Collator('sv', { numeric: true }).compare),
  () => 'a'.localeCompare('b', 'not a locale'),
  () => [(1234.5).toLocaleString('de'), 12_345n.toLocaleString('en'), 'I'.toLocaleLowerCase('tr')],
  () => new Date(0).toLocaleDateString('ja', { timeZone: 'UTC', dateStyle: 'long' }),
  () => [1, NaN].map(Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' }).format),
  () => new Intl.DateTimeFormat('en', { timeZone: 'UTC' }).formatToParts(new Date(0)),
  () => [new Intl.ListFormat('en').format(new Set('abc')), new Intl.PluralRules('pl').select(3)],
  () => [new Intl.RelativeTimeFormat('en').format(-1, 'day'), Intl.getCanonicalLocales('EN-us')],
]
