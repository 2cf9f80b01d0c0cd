// Runs in a view before the plugin's HTML. The plugin can undo all of it, and harms only itself if it does.
import { KeyReader } from '../../../dom/keys.js'
import type { PolicyFactory } from '../../../dom/trusted.js'
import { SIGNAL, type BoundKeys } from '../../views/signals.js'
import { reportErrors } from './errors.js'
import { keepLinksInside } from './links.js'
import { reportListening } from './listening.js'
import { signal } from './signal.js'

const root = document.documentElement

/** Applied only while measuring, and weaker than any rule of the plugin's. */
const natural = new CSSStyleSheet()
natural.replaceSync(':where(html) { width: max-content; max-width: 640px }')

let last = { width: -1, height: -1, frame: -1 }
let planned = false

const keyReader = new KeyReader()
let boundKeys: string[] = []

function measure(): void {
  planned = false
  const { body } = document
  if (!body) return
  const others = [...document.adoptedStyleSheets]
  document.adoptedStyleSheets = [...others, natural]
  const width = Math.ceil(Math.max(root.getBoundingClientRect().width, body.scrollWidth))
  document.adoptedStyleSheets = others
  const height = Math.ceil(Math.max(root.getBoundingClientRect().height, body.scrollHeight))

  // Content sized by the viewport (100vh plus a margin) would push the frame taller for ever.
  const followsFrame = height !== last.height && height - last.height === innerHeight - last.frame
  const changed = last.width < 0 || width !== last.width || (height !== last.height && !followsFrame)
  if (changed) signal({ [SIGNAL]: 'size', width, height })
  last = { width, height, frame: innerHeight }
}

/** On a timer, because a browser draws no frames for a view that is off the screen. */
function plan(): void {
  if (!planned) setTimeout(measure, 10)
  planned = true
}

/** Whether a window is in the host's page but is neither the guard, this view nor a frame of this view's. */
function isStranger(source: Window | null): boolean {
  if (!source || source === parent || source.top !== top) return false
  for (let frame = source; frame !== top; frame = frame.parent) if (frame === window) return false
  return true
}

/** A view inherits the host's demand for Trusted Types, but all of its markup is the plugin's own anyway. */
function acceptPlainText(): void {
  const { trustedTypes } = globalThis as { trustedTypes?: PolicyFactory }
  try {
    document.createElement('div').innerHTML = '.'
    return
  } catch {
    // They are enforced.
  }
  const unchanged = (text: string) => text
  try {
    trustedTypes?.createPolicy('default', {
      createHTML: unchanged,
      createScript: unchanged,
      createScriptURL: unchanged,
    })
  } catch {
    // The host lists the names of its policies, and not this one. The browser has said so in its console.
  }
}

acceptPlainText()
reportErrors()
keepLinksInside()
new ResizeObserver(plan).observe(root)
new MutationObserver(plan).observe(root, {
  subtree: true,
  childList: true,
  attributes: true,
  characterData: true,
})
addEventListener('load', plan)
addEventListener('resize', plan)
addEventListener('keydown', (event) => {
  if (event.key === 'Escape' && !event.defaultPrevented) signal({ [SIGNAL]: 'escape' })
  const keys = keyReader.read(event, boundKeys)
  if (keys) signal({ [SIGNAL]: 'keys', keys })
})
addEventListener(
  'message',
  (event: MessageEvent<BoundKeys | undefined>) => {
    if (event.source !== parent || event.data?.[SIGNAL] !== 'bound') return
    event.stopImmediatePropagation()
    boundKeys = event.data.bound
  },
  true,
)
// Other plugins' views can find this window through `top.frames`.
addEventListener(
  'message',
  (event) => isStranger(event.source as Window) && event.stopImmediatePropagation(),
  true,
)
// Last, so that no listener of ours counts as the plugin's.
reportListening()
