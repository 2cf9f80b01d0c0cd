import type { Signal } from '../../views/signals.js'

/** Taken now, since a plugin's `var parent` would replace the global. */
const guard = parent

/** Tells the host something about this view. */
export function signal(message: Signal): void {
  guard.postMessage(message, '*')
}
