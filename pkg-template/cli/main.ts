#!/usr/bin/env node
// The `mortise` command. It exits with 0 if all went well, 1 if the work failed, and 2 if it was called wrongly.
import { describe } from '../common/errors.js'
import { meantName } from '../common/spelling.js'
import { check } from './check.js'
import { UsageError, type Command } from './command.js'
import { create } from './new.js'
import { readOwnManifest } from './own-package.js'
import { pack } from './pack.js'
import { say, warn } from './terminal.js'

const COMMANDS = new Map<string, Command>([
  ['new', create],
  ['check', check],
  ['pack', pack],
])

const HELP = `Usage: mortise <command>

${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(7)}${summary}`).join('\n')}

"mortise <command> --help" explains one, and "mortise --version" gives the version.`

const isHelp = (argument: string) => argument === '--help' || argument === '-h'

async function run([name, ...args]: string[]): Promise<void> {
  if (name === undefined) throw new UsageError('Name a command.')
  if (isHelp(name)) return say(HELP)
  if (name === '--version') return say((await readOwnManifest()).version)
  const command = COMMANDS.get(name)
  if (command) return args.some(isHelp) ? say(command.help) : command.run(args)
  const meant = meantName(name, [...COMMANDS.keys()])
  throw new UsageError(`There is no command "${name}".${meant ? ` Is "${meant}" meant?` : ''}`)
}

const words = process.argv.slice(2)
try {
  await run(words)
} catch (error) {
  warn(`mortise: ${describe(error)}`)
  if (error instanceof UsageError) warn(`\n${COMMANDS.get(words[0])?.help ?? HELP}`)
  process.exitCode = error instanceof UsageError ? 2 : 1
}
