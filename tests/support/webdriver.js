import { errorRecorder } from './page.js'

/** Sends one command to a WebDriver server, and gives its value. */
export async function command(url, body, method = 'POST') {
  const headers = { 'content-type': 'application/json' }
  const response = await fetch(url, { method, headers, body: body && JSON.stringify(body) })
  const { value } = await response.json()
  if (!response.ok) throw new Error(`WebDriver: ${value.error}: ${value.message}`)
  return value
}

/** Opens a browser through the server at `address`. `stop` ends that server after the browser. */
export async function openSession(address, capabilities, stop) {
  const alwaysMatch = { timeouts: { script: 120_000, pageLoad: 60_000 }, ...capabilities }
  const { sessionId } = await command(`${address}/session`, { capabilities: { alwaysMatch } })
  const session = `${address}/session/${sessionId}`
  // WebDriver runs scripts in a realm of its own; `window.eval` moves them into the page's.
  const evaluate = (expression) =>
    command(`${session}/execute/sync`, { script: 'return window.eval(arguments[0])', args: [expression] })
  return {
    evaluate,
    async goto(url) {
      await command(`${session}/url`, { url })
      await evaluate(errorRecorder)
    },
    close: () => command(session, undefined, 'DELETE').finally(stop),
  }
}

/** Ends a child process, and waits until it has gone. */
export async function end(child) {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return
  const exited = new Promise((resolve) => child.once('exit', resolve))
  child.kill()
  await exited
}
