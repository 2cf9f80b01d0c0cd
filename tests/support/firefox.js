import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { findExecutable } from './executable.js'
import { errorRecorder } from './page.js'

/** Resolves with the address that geckodriver prints once it listens. */
function addressOf(driver) {
  return new Promise((resolve, reject) => {
    createInterface(driver.stdout).on('line', (line) => {
      const address = /Listening on (\S+)/.exec(line)?.[1]
      if (address) resolve(`http://${address}`)
    })
    driver.once('error', reject)
    driver.once('exit', (code) => reject(new Error(`geckodriver exited with code ${code}`)))
  })
}

async function command(url, body, method = 'POST') {
  const headers = { 'content-type': 'application/json' }
  const response = await fetch(url, { method, headers, body: body && JSON.stringify(body) })
  const { value } = await response.json()
  if (!response.ok) throw new Error(`WebDriver: ${value.error}: ${value.message}`)
  return value
}

async function openSession(address) {
  const binary = findExecutable('MORTISE_FIREFOX', ['firefox-esr', 'firefox'])
  const alwaysMatch = {
    timeouts: { script: 120_000, pageLoad: 60_000 },
    'moz:firefoxOptions': { binary, args: ['-headless'] },
  }
  const { sessionId } = await command(`${address}/session`, { capabilities: { alwaysMatch } })
  return `${address}/session/${sessionId}`
}

/** Starts headless Firefox under geckodriver, and speaks WebDriver to it. */
export async function startFirefox() {
  const driver = spawn(findExecutable('MORTISE_GECKODRIVER', ['geckodriver']), ['--port', '0'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const session = await addressOf(driver)
    .then(openSession)
    .catch((error) => {
      driver.kill()
      throw error
    })
  // WebDriver runs scripts in a realm of its own; `window.eval` moves them into the page's.
  const evaluate = (expression) =>
    command(`${session}/execute/sync`, { script: 'return window.eval(arguments[0])', args: [expression] })
  return {
    evaluate,
    async goto(url) {
      await command(`${session}/url`, { url })
      await evaluate(errorRecorder)
    },
    async close() {
      const exited = once(driver, 'exit')
      await command(session, undefined, 'DELETE').finally(() => driver.kill())
      await exited
    },
  }
}
