import { SIGNAL } from '../../views/signals.js'
import { signal } from './signal.js'

/** Tells the host once the markup has been read and the plugin listens for messages, which may be long before `load`. */
export function reportListening(): void {
  const add = EventTarget.prototype.addEventListener
  let hasListener = false

  function check(): void {
    if (document.readyState !== 'loading' && (hasListener || onmessage)) signal({ [SIGNAL]: 'listening' })
  }

  addEventListener('DOMContentLoaded', check)
  window.addEventListener = function (this: EventTarget | undefined, ...args: Parameters<typeof add>) {
    add.apply(this ?? window, args)
    if (args[0] !== 'message' || hasListener) return
    hasListener = true
    check()
  }
}
