import { startChromium } from './chromium.js'
import { startFirefox } from './firefox.js'
import { Page } from './page.js'
import { startWebkit } from './webkit.js'

const drivers = { chromium: startChromium, firefox: startFirefox, webkit: startWebkit }
const chosen = process.env.MORTISE_BROWSERS?.split(',')

/** The browsers for a test that runs in each. `MORTISE_BROWSERS=firefox` replaces the list. */
export const browserNames = chosen ?? ['chromium', 'firefox']

/** The same with WebKit, for the tests where browsers differ most, such as those of connections and the sandbox. */
export const allBrowserNames = chosen ?? Object.keys(drivers)

/**
 * Starts a browser and gives its one page. Starting is slow: do it once in a test file, and `goto` for each
 * test. `options` (a viewport, a colour scheme) apply to Chromium.
 */
export async function launch(name = 'chromium', options = {}) {
  if (!Object.hasOwn(drivers, name))
    throw new Error(`Unknown browser "${name}": use chromium, firefox or webkit.`)
  return new Page(await drivers[name](options))
}
