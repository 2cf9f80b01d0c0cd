import { chromium } from 'playwright-core'
import { findExecutable } from './executable.js'
import { errorRecorder } from './page.js'

/** Starts headless Chromium under Playwright. `options` are those of a Playwright context. */
export async function startChromium(options) {
  const browser = await chromium.launch({
    executablePath: findExecutable('MORTISE_CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
    // Chromium's sandbox refuses to start as root.
    chromiumSandbox: process.getuid?.() !== 0,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  })
  const context = await browser.newContext(options)
  context.setDefaultTimeout(60_000)
  await context.addInitScript(errorRecorder)
  const page = await context.newPage()
  return {
    raw: page,
    goto: (url) => page.goto(url),
    evaluate: (expression) => page.evaluate(expression),
    close: () => browser.close(),
  }
}
