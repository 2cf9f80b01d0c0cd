// Changes to the machine itself. Only root makes them; anyone else is shown the command.
import { ask, run, say, ScriptError, which } from './shell.js'

/** Runs commands that need root, or stops with the lines for the user to run. */
export function runAsRoot(purpose, commands) {
  if (process.getuid?.() !== 0) {
    const lines = commands.map((command) => `  sudo ${command.join(' ')}`).join('\n')
    throw new ScriptError(`To ${purpose}, run this and then try again:\n${lines}`)
  }
  say(`About to ${purpose}`)
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
  for (const [command, ...args] of commands) run(command, args, { env, stdio: ['ignore', 2, 2] })
}

/** Installs those of the Debian packages that are missing. `otherwise` is the advice for other systems. */
export function ensurePackages(names, otherwise) {
  if (!which('apt-get')) throw new ScriptError(otherwise)
  const missing = names.filter(
    (name) => ask('dpkg-query', ['-Wf', '${db:Status-Status}', name]) !== 'installed',
  )
  if (missing.length === 0) return
  runAsRoot(`install the system packages ${missing.join(', ')}`, [
    ['apt-get', 'update', '-qq'],
    ['apt-get', 'install', '-y', '-qq', '--no-install-recommends', ...missing],
  ])
}
