import { ensureCargoTool } from './rust.js'
import { which } from './shell.js'
import { ensurePackages } from './system.js'

/** Makes sure of Chromium, which is all that the benchmarks need. */
export function ensureChromium() {
  if (process.env.MORTISE_CHROMIUM || which('chromium', 'chromium-browser', 'google-chrome')) return
  ensurePackages(['chromium', 'fonts-dejavu-core'], 'Put Chromium on PATH, or name it in MORTISE_CHROMIUM.')
}

/** Makes sure of both browsers and their WebDriver servers. */
export function ensureBrowsers() {
  ensureChromium()
  if (!which('chromedriver')) ensurePackages(['chromium-driver'], 'Put chromedriver on PATH.')
  if (!which('firefox', 'firefox-esr')) ensurePackages(['firefox-esr'], 'Put Firefox on PATH.')
  ensureCargoTool('geckodriver')
}

/** Makes sure of WebKitGTK's WebDriver server, which brings the browser, and of a display for it. */
export function ensureWebkit() {
  const { MORTISE_BROWSERS: chosen, MORTISE_WEBKITDRIVER: driver } = process.env
  if (chosen && !chosen.split(',').includes('webkit')) return
  if ((driver || which('WebKitWebDriver')) && which('Xvfb')) return
  ensurePackages(
    ['webkit2gtk-driver', 'xvfb'],
    'Put WebKitWebDriver and Xvfb on PATH, or leave WebKit out with MORTISE_BROWSERS=chromium,firefox.',
  )
}
