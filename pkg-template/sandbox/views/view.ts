import type { KeyForwarding } from '../../common/contributions.js'
import type { Profile } from '../../host/internal.js'
import type { ViewKind } from '../script/protocol.js'
import { describeViewError } from './errors.js'
import { Frame } from './frame.js'
import type { ViewRights } from './policy.js'
import { readViewOptions, type Shell, type ViewOptions } from './shell.js'
import { SIGNAL, type BoundKeys, type Signal } from './signals.js'

/** Puts a view's element in the page. It may return a function, which is called when the view closes. */
export type PlaceView = (view: {
  kind: ViewKind
  element: HTMLElement
  profile: Profile
}) => void | (() => void)

/** What the views of one script share. */
export interface ViewContext {
  profile: Profile
  title: string
  rights: ViewRights
  place: PlaceView
  /** The host's keys, if it has bindings. */
  keys(): KeyForwarding | undefined
  /** Tells the script of a view's `message` or `close`. */
  notify(kind: ViewKind, type: 'message' | 'close', args: unknown[]): void
  /** Nothing in a view caught an error. */
  threw(kind: ViewKind, problem: string): void
  /** The host could not place a view. */
  fail(kind: ViewKind, cause: unknown): void
}

const MAX_PIXELS = 20_000

/** A CSS length, or `undefined` for one that follows the content. */
function length(value: unknown): string | undefined {
  const text = typeof value === 'number' ? `${value}px` : value
  return typeof text === 'string' && text !== 'auto' && CSS.supports('width', text) ? text : undefined
}

/** One of a script's three views. The page is changed on a timer, so a flood of requests costs one change. */
export class View {
  /** The size of the messages that wait for the frame to load. */
  queuedSize = 0
  /** What the script wants shown. */
  #wanted?: { html: string; options: ViewOptions }
  #shown?: { shell: Shell; unplace: unknown }
  #frame?: Frame
  #stopSendingKeys?: () => void
  /** Absent once the frame has loaded, or is ready sooner. */
  #queue?: unknown[]
  /** A view that listens and has sent a message is ready, whatever it has yet to load. */
  #readiness = { listens: false, hasSent: false }
  #content = { width: 300, height: 150 }
  #timer?: ReturnType<typeof setTimeout>

  constructor(
    private readonly kind: ViewKind,
    private readonly context: ViewContext,
    private readonly createShell: (dismiss: () => void) => Shell,
  ) {}

  /** The frame, while there is one. */
  get element(): Element | undefined {
    return this.#frame?.element
  }

  show(html: string, options: unknown): void {
    this.#dropFrame()
    this.#wanted = { html, options: readViewOptions(options) }
    this.#queue = []
    this.#readiness = { listens: false, hasSent: false }
    this.#plan()
  }

  update(options: unknown): void {
    if (!this.#wanted) return
    this.#wanted.options = { ...this.#wanted.options, ...readViewOptions(options) }
    this.#plan()
  }

  post(message: unknown, size: number): void {
    if (!this.#queue) return this.#frame?.post(message)
    this.#queue.push(message)
    this.queuedSize += size
  }

  close(): void {
    if (!this.#wanted) return
    this.dispose()
    this.context.notify(this.kind, 'close', [])
  }

  /** Closes the view without telling the script. */
  dispose(): void {
    const shown = this.#shown
    clearTimeout(this.#timer)
    this.#wanted = this.#shown = this.#timer = undefined
    shown?.shell.remove()
    this.#dropFrame()
    try {
      if (typeof shown?.unplace === 'function') shown.unplace()
    } catch (error) {
      this.context.fail(this.kind, error)
    }
  }

  #dropFrame(): void {
    this.#stopSendingKeys?.()
    this.#frame?.remove()
    this.#frame = this.#queue = undefined
    this.queuedSize = 0
  }

  #plan(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined
      try {
        if (this.#wanted) this.#render(this.#wanted)
      } catch (error) {
        this.context.fail(this.kind, error)
        this.close()
      }
    })
  }

  #render({ html, options }: { html: string; options: ViewOptions }): void {
    const { kind, context } = this
    if (!this.#shown) {
      const shell = this.createShell(() => this.close())
      shell.element.className = `mortise-view mortise-${kind}`
      shell.element.dataset.plugin = context.profile.name
      this.#shown = {
        shell,
        unplace: context.place({ kind, element: shell.element, profile: context.profile }),
      }
    }
    if (!this.#frame) {
      this.#frame = new Frame(html, context.title, context.rights, {
        message: (data) => {
          this.#note('hasSent')
          context.notify(kind, 'message', [data])
        },
        signal: (signal) => this.#hear(signal),
        load: () => this.#flush(),
      })
      this.#shown.shell.hold(this.#frame.element)
    }
    this.#resize()
    this.#shown.shell.update(options)
  }

  /** Keeps the frame told of the keys that it is to forward. */
  #sendKeys(): void {
    let sent = ''
    this.#stopSendingKeys?.()
    this.#stopSendingKeys = this.context.keys()?.watch((bound) => {
      if (bound.join('\n') !== sent) this.#frame?.post({ [SIGNAL]: 'bound', bound } satisfies BoundKeys)
      sent = bound.join('\n')
    })
  }

  #note(sign: 'listens' | 'hasSent'): void {
    this.#readiness[sign] = true
    if (this.#readiness.listens && this.#readiness.hasSent) this.#flush()
  }

  #flush(): void {
    this.#sendKeys()
    for (const message of this.#queue ?? []) this.#frame?.post(message)
    this.#queue = undefined
    this.queuedSize = 0
  }

  #hear(signal: Signal): void {
    if (signal[SIGNAL] === 'size') {
      const pixels = (value: unknown) => (typeof value === 'number' ? Math.min(value, MAX_PIXELS) : 0)
      this.#content = { width: pixels(signal.width), height: pixels(signal.height) }
      this.#resize()
    } else if (signal[SIGNAL] === 'keys') {
      this.context.keys()?.forward(signal.keys)
    } else if (signal[SIGNAL] === 'listening') {
      this.#note('listens')
    } else if (signal[SIGNAL] === 'error') {
      this.context.threw(this.kind, describeViewError(signal))
    } else if (this.kind !== 'ui') {
      this.close()
    }
  }

  #resize(): void {
    if (!this.#wanted || !this.#frame) return
    const { width, height, extended } = this.#wanted.options
    const fills = this.kind === 'ui' && (width === undefined || extended === true)
    const { style } = this.#frame.element
    style.width = fills ? '100%' : (length(width) ?? `${this.#content.width}px`)
    style.height = length(height) ?? `${this.#content.height}px`
  }
}
