import { startChromium } from './chromium.js'
import { startFirefox } from './firefox.js'
import { Page } from './page.js'

const drivers = { chromium: startChromium, firefox: startFirefox }

/** The browsers for a test that runs in each. `MORTISE_BROWSERS=firefox` narrows the list. */
export const browserNames = process.env.MORTISE_BROWSERS?.split(',') ?? Object.keys(drivers)

/**
 * Starts a browser and gives its one page. Starting is slow: do it once in a test file, and `goto` for each
 * test. `options` (a viewport, a colour scheme) apply to Chromium.
 */
export async function launch(name = 'chromium', options = {}) {
  if (!Object.hasOwn(drivers, name)) throw new Error(`Unknown browser "${name}": use chromium or firefox.`)
  return new Page(await drivers[name](options))
}
