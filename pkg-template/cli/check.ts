import { readFile } from 'node:fs/promises'
import { inspectPackage } from '../sandbox/packages/read.js'
import { readArguments, type Command } from './command.js'
import { isFolder, listPackage } from './folder.js'
import { say } from './terminal.js'
import { zipFiles } from './zip.js'

export const check: Command = {
  summary: 'Find what would keep a package from working',
  help: `Usage: mortise check [folder or zip]

Reads the package as a host would, starts its scripts in the sandbox, and checks what it
contributes. The folder holds mortise.yml, and is by default the current one.`,

  async run(args) {
    const { operand: path = '.' } = readArguments(args, {})
    const zip = (await isFolder(path)) ? await zipFiles(path, await listPackage(path)) : await readFile(path)
    const { manifest } = await inspectPackage(zip)
    const { tryPackage } = await import('./trial.js')
    await tryPackage(zip, manifest)
    say(`${manifest.id} ${manifest.version} has no problems.`)
  },
}
