import { MAX_ERROR_LENGTH, SIGNAL } from '../../views/signals.js'
import { signal } from './signal.js'

function report(thrown: unknown, line: number): void {
  const text = thrown instanceof Object && 'message' in thrown ? String(thrown) : describe(thrown)
  signal({ [SIGNAL]: 'error', text: text.slice(0, MAX_ERROR_LENGTH), line })
}

function describe(value: unknown): string {
  try {
    return typeof value === 'object' ? JSON.stringify(value) : String(value)
  } catch {
    return Object.prototype.toString.call(value)
  }
}

/** Sends the host the errors and rejections that nothing in the view catches. */
export function reportErrors(): void {
  addEventListener('error', ({ error, message, filename, lineno }) =>
    report(error ?? message, filename?.startsWith('about:srcdoc') ? lineno : 0),
  )
  addEventListener('unhandledrejection', ({ reason }) => report(reason, 0))
}
