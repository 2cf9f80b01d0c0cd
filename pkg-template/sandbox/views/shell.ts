import { isObject } from '../../common/values.js'

const OPTIONS = [
  'width',
  'height',
  'visible',
  'extended',
  'background',
  'clickBgToClose',
  'position',
  'offset',
] as const

/** What a script may say about a view. It comes from the script, so any field may hold anything. */
export type ViewOptions = Partial<Record<(typeof OPTIONS)[number], unknown>>

/** The options among what a script gave. Updates add up, so nothing else may be kept. */
export function readViewOptions(given: unknown): ViewOptions {
  if (!isObject(given)) return {}
  return Object.fromEntries(
    OPTIONS.filter((name) => Object.hasOwn(given, name)).map((name) => [name, given[name]]),
  )
}

/** What surrounds a frame in the page. */
export interface Shell {
  /** What the host places. */
  readonly element: HTMLElement
  /** Called once the host has placed it, and whenever the options change. */
  update(options: ViewOptions): void
  /** Takes the frame in. */
  hold(frame: HTMLIFrameElement): void
  remove(): void
}
