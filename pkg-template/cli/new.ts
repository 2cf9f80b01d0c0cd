import { mkdir, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { readArguments, UsageError, type Command } from './command.js'
import { packOwnPackage } from './own-package.js'
import { filesOf, isTemplateName, TEMPLATES, type TemplateName } from './templates.js'
import { say, warn } from './terminal.js'

const NAME = /^[a-z][\w-]{0,99}$/i
/** The plugins that a new project calls, or that its test host has. */
const TAKEN = ['manager', 'commands', 'config', 'settings', 'fileManager', 'test']

function checkName(name: string | undefined): string {
  if (name === undefined) throw new UsageError('Give the plugin a name.')
  if (TAKEN.includes(name)) throw new UsageError(`A host has a plugin named "${name}". Choose another name.`)
  if (NAME.test(name)) return name
  throw new UsageError(
    `"${name}" cannot be a plugin's name, which begins with a letter and has up to 100 of a-z, A-Z, 0-9, "_" and "-".`,
  )
}

function checkTemplate(template: string | undefined): TemplateName {
  if (template !== undefined && isTemplateName(template)) return template
  const problem = template === undefined ? '--template is missing' : `There is no template "${template}"`
  throw new UsageError(`${problem}. Choose one of ${Object.keys(TEMPLATES).join(', ')}.`)
}

async function fill(folder: string, files: Map<string, string>): Promise<void> {
  warn('Copying mortise-engine into the project…')
  await mkdir(join(folder, 'vendor'))
  await packOwnPackage(join(folder, 'vendor'))
  for (const [path, text] of files) {
    await mkdir(dirname(join(folder, path)), { recursive: true })
    await writeFile(join(folder, path), text)
  }
}

export const create: Command = {
  summary: 'Make a project for a plugin',
  help: `Usage: mortise new <name> --template <template>

Makes the folder <name>, with a typed plugin that has a command, a setting and a test.

  frame   A page in an iframe, for a plugin with a user interface
  worker  A Web Worker, for a plugin without one
  script  A sandboxed script in a zip, which needs no server`,

  async run(args) {
    const { operand, values } = readArguments(args, { template: { type: 'string' } })
    const name = checkName(operand)
    const files = await filesOf(checkTemplate(values.template), name)
    await mkdir(name).catch((error) => {
      throw error.code === 'EEXIST' ? new Error(`${name} exists already, and was left as it is.`) : error
    })
    // The folder is new, so it holds nothing of the user's.
    await fill(name, files).catch(async (error) => {
      await rm(name, { recursive: true, force: true })
      throw error
    })
    say(`Made ${name}. Next:\n\n  cd ${name}\n  npm install\n  npm test`)
  },
}
