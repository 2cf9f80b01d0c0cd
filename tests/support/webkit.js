import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { findExecutable } from './executable.js'
import { until } from './until.js'
import { command, end, openSession } from './webdriver.js'

/** Resolves with the display that Xvfb has picked, once it listens. */
function displayOf(xvfb) {
  return new Promise((resolve, reject) => {
    xvfb.stdout.once('data', (number) => resolve(`:${String(number).trim()}`))
    xvfb.once('error', reject)
    xvfb.once('exit', (code) => reject(new Error(`Xvfb exited with code ${code}`)))
  })
}

/** The driver does not say which port it has taken, so it must be given one. */
async function freePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Starts WebKitGTK under its WebDriver server. It has no headless mode, so it gets a display of its own. */
export async function startWebkit() {
  const program = findExecutable('MORTISE_WEBKITDRIVER', ['WebKitWebDriver'])
  const xvfb = spawn(findExecutable('MORTISE_XVFB', ['Xvfb']), ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const home = mkdtempSync(join(tmpdir(), 'mortise-webkit-'))
  let driver
  async function stop() {
    if (driver) await end(driver)
    await end(xvfb)
    rmSync(home, { recursive: true, force: true, maxRetries: 5 })
  }
  try {
    // Without a graphics card, compositing is slow.
    const env = {
      PATH: process.env.PATH,
      HOME: home,
      DISPLAY: await displayOf(xvfb),
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    }
    const port = await freePort()
    driver = spawn(program, ['--host=127.0.0.1', `--port=${port}`], { env, stdio: 'ignore' })
    await once(driver, 'spawn')
    const address = `http://127.0.0.1:${port}`
    await until(() => command(`${address}/status`, undefined, 'GET'), { what: 'WebKitWebDriver to listen' })
    return await openSession(address, {}, stop)
  } catch (error) {
    await stop()
    throw error
  }
}
