import { h, region } from '../dom.js'
import { settings } from '../shelf.js'

const KEY_STEP = 24
const MIN_SIZE = 120

/** Each resizable region, and which way its inner edge moves as it grows. */
const EDGES = {
  left: { label: 'Resize the files and plugins', wide: true, sign: 1 },
  side: { label: 'Resize the plugin views', wide: true, sign: -1 },
  dock: { label: 'Resize the terminal', wide: false, sign: -1 },
} as const

function addSplitter(id: keyof typeof EDGES): void {
  const { label, wide, sign } = EDGES[id]
  const panel = region(id)
  const size = () => (wide ? panel.offsetWidth : panel.offsetHeight)
  const position = (event: PointerEvent) => (wide ? event.clientX : event.clientY)
  const apply = (pixels: number) => document.body.style.setProperty(`--${id}`, `${pixels}px`)

  function resize(pixels: number) {
    apply(Math.max(MIN_SIZE, pixels))
    settings.prefer(`size-${id}`, String(size()))
  }

  function onpointerdown(down: PointerEvent) {
    const start = size()
    down.preventDefault()
    // Capturing keeps the drag alive over a plugin's frame.
    handle.setPointerCapture(down.pointerId)
    handle.onpointermove = (move) => resize(start + sign * (position(move) - position(down)))
    handle.onlostpointercapture = () => (handle.onpointermove = null)
  }

  function onkeydown({ key }: KeyboardEvent) {
    const direction = wide ? { ArrowLeft: -1, ArrowRight: 1 }[key] : { ArrowUp: -1, ArrowDown: 1 }[key]
    if (direction) resize(size() + sign * direction * KEY_STEP)
  }

  const handle: HTMLElement = h('div', {
    role: 'separator',
    tabIndex: 0,
    'aria-label': label,
    'aria-orientation': wide ? 'vertical' : 'horizontal',
    'aria-valuenow': '0',
    onpointerdown,
    onkeydown,
  })
  panel.append(handle)
  new ResizeObserver(() => {
    handle.ariaValueNow = String(Math.round((100 * size()) / (wide ? innerWidth : innerHeight)))
  }).observe(panel)
  const saved = Number(settings.get(`size-${id}`))
  if (saved >= MIN_SIZE) apply(saved)
}

/** F6 moves the focus to the next region, Shift+F6 to the one before. */
function cycleRegions(event: KeyboardEvent): void {
  if (event.key !== 'F6') return
  event.preventDefault()
  const regions = [...document.querySelectorAll<HTMLElement>('[data-region]')]
  const at = regions.findIndex((candidate) => candidate.contains(document.activeElement))
  const next = regions.at((event.shiftKey ? Math.max(at, 0) - 1 : at + 1) % regions.length)!
  const main = next.querySelector<HTMLElement>('[aria-current], input, [aria-selected=true], .cm-content')
  main?.focus()
  if (next.contains(document.activeElement)) return
  next.tabIndex = -1
  next.focus()
}

/** Lets the user resize the regions and move between them. Call it once they are filled. */
export function arrangeRegions(): void {
  for (const id of ['left', 'side', 'dock'] as const) addSplitter(id)
  addEventListener('keydown', cycleRegions)
}
