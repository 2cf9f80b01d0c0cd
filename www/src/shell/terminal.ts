import { Plugin } from 'mortise-engine'
import { h } from '../dom.js'
import { textOf } from '../text.js'

const LEVELS = ['log', 'info', 'warn', 'error'] as const
type Level = (typeof LEVELS)[number]

const MAX_LINES = 1000
const MAX_LINE_LENGTH = 10_000

/** The log under the editor. Everything is shown as text, a message of type `html` too. */
export class Terminal extends Plugin {
  readonly element = h('div', {
    class: 'terminal scroll',
    role: 'log',
    'aria-label': 'Terminal',
    tabIndex: 0,
  })
  #scrollQueued = false

  constructor() {
    super({ name: 'terminal', displayName: 'Terminal', methods: ['log'] })
  }

  /** Prints `{ type, value }`, or any other value as it is, under its sender's name. */
  log(message: unknown): void {
    const { type, value } =
      typeof message === 'object' && message && 'value' in message
        ? (message as { type?: unknown; value: unknown })
        : { type: 'log', value: message }
    const level = LEVELS.find((known) => known === type) ?? 'log'
    this.print(level, this.currentRequest?.from ?? 'workbench', textOf(value))
  }

  /** Prints for the host, which may speak of any plugin. */
  print(level: Level, source: string, text: string): void {
    const shown = text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text
    const time = h('time', {}, new Date().toTimeString().slice(0, 8))
    this.#followOutput()
    this.element.append(
      h('div', { class: level }, time, h('b', { class: 'clip' }, source), h('span', {}, shown)),
    )
    if (this.element.childElementCount > MAX_LINES) this.element.firstElementChild!.remove()
  }

  /** Keeps the last line in sight unless the user has scrolled away, measuring once a frame. */
  #followOutput(): void {
    if (this.#scrollQueued) return
    const { scrollHeight, scrollTop, clientHeight } = this.element
    const atEnd = scrollHeight - scrollTop - clientHeight < 24
    this.#scrollQueued = true
    requestAnimationFrame(() => {
      this.#scrollQueued = false
      if (atEnd) this.element.scrollTop = this.element.scrollHeight
    })
  }
}
