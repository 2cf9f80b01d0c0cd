import { runtimeOf, type Engine, type EngineSnapshot } from '../../host/internal.js'
import type { Recorder } from '../recorder.js'
import type { Trace } from '../trace.js'

/** What the element lends to its views. */
export interface Context {
  recorder: Recorder
  engine(): Engine | undefined
  /** Draws now, rather than at the next tick. */
  redraw(): void
  clear(): void
  trace(): Trace
}

/** One tab of the inspector. It is drawn only while it is on show. */
export interface View {
  readonly title: string
  readonly element: HTMLElement
  draw(snapshot: EngineSnapshot): void
}

/** The methods that the plugin `name` exposes, or undefined if it is not registered. */
export function methodsOf(context: Context, name: string): readonly string[] | undefined {
  return context.engine()?.[runtimeOf].find(name)?.methods
}
