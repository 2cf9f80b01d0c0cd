import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'
import { findExecutable } from './executable.js'
import { end, openSession } from './webdriver.js'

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

/** Starts headless Firefox under geckodriver. */
export async function startFirefox() {
  const binary = findExecutable('MORTISE_FIREFOX', ['firefox-esr', 'firefox'])
  const driver = spawn(findExecutable('MORTISE_GECKODRIVER', ['geckodriver']), ['--port', '0'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const stop = () => end(driver)
  try {
    return await openSession(
      await addressOf(driver),
      { 'moz:firefoxOptions': { binary, args: ['-headless'] } },
      stop,
    )
  } catch (error) {
    await stop()
    throw error
  }
}
