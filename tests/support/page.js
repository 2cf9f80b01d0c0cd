import { until } from './until.js'

/** Runs in the page, before its own scripts. */
function recordErrors() {
  if (window.uncaughtErrors) return
  const errors = (window.uncaughtErrors = [])
  addEventListener('error', (event) => errors.push(event.message))
  addEventListener('unhandledrejection', (event) => errors.push(`Unhandled rejection: ${event.reason}`))
}

/** Source text that makes a page keep its uncaught errors. */
export const errorRecorder = `(${recordErrors})()`

/** A whole document around `body`, which keeps its uncaught errors from the start. */
export function html(body = '') {
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>Test</title><link rel="icon" href="data:,"><script>${errorRecorder}</script></head>
<body>${body}</body>
</html>`
}

/** Runs in the page. Outcomes travel as JSON text, so that every browser gives the same values. */
async function settle(task, args) {
  try {
    return JSON.stringify({ value: await task(...args) })
  } catch (error) {
    return JSON.stringify({ failure: `${error}\n${error?.stack ?? ''}`.trim() })
  }
}

/** One tab of a browser. */
export class Page {
  #driver

  constructor(driver) {
    this.#driver = driver
    /** Playwright's own page, for clicks, frames and screenshots. Chromium only. */
    this.raw = driver.raw
  }

  /** Opens `url` and waits for its load event. */
  async goto(url) {
    await this.#driver.goto(url)
  }

  /** Calls `task` in the top frame and awaits it. It closes over nothing; arguments and result are JSON. */
  async evaluate(task, ...args) {
    const expression = `(${settle})(${task}, JSON.parse(${JSON.stringify(JSON.stringify(args))}))`
    const { value, failure } = JSON.parse(await this.#driver.evaluate(expression))
    if (failure !== undefined) throw new Error(`In the page: ${failure}`)
    return value
  }

  /** Evaluates `condition` until it gives a truthy value, and returns that value. */
  until(condition, ...args) {
    return until(() => this.evaluate(condition, ...args), { what: String(condition) })
  }

  /**
   * The top frame's uncaught errors and unhandled rejections since the last `goto`. In Firefox and WebKit, a page
   * that `html()` did not make is watched only from its load event.
   */
  errors() {
    return this.evaluate(async () => {
      // An unhandled rejection is reported in a later task than the one that caused it.
      await new Promise((resolve) => setTimeout(resolve))
      return window.uncaughtErrors
    })
  }

  /** Closes the browser. */
  close() {
    return this.#driver.close()
  }
}
