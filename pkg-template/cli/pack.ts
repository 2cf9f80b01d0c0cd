import { mkdir, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, relative, sep } from 'node:path'
import { inspectPackage } from '../sandbox/packages/read.js'
import { readArguments, UsageError, type Command } from './command.js'
import { listPackage } from './folder.js'
import { say } from './terminal.js'
import { zipFiles } from './zip.js'

/** An earlier zip stays whole until the new one is. */
async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`
  await mkdir(dirname(path), { recursive: true })
  try {
    await writeFile(draft, bytes)
    await rename(draft, path)
  } finally {
    await rm(draft, { force: true })
  }
}

export const pack: Command = {
  summary: 'Check a package, and make its zip',
  help: `Usage: mortise pack [folder] [--out <file.zip>] [--no-start]

Checks the folder, by default the current one, and zips it. The same files give the same bytes.
Hidden files, node_modules and the zips beside mortise.yml are left out.

  --out       Where to write the zip. Default: <id>-<version>.zip
  --no-start  Do not start the scripts, as for those that need a global of their host's`,

  async run(args) {
    const options = { out: { type: 'string' }, 'no-start': { type: 'boolean' } } as const
    const { operand: folder = '.', values } = readArguments(args, options)
    if (values.out !== undefined && !/\.zip$/i.test(values.out)) {
      throw new UsageError(`--out needs the name of a file that ends in .zip, not "${values.out}".`)
    }
    const ownPath = values.out && relative(folder, values.out).replaceAll(sep, '/')
    const paths = (await listPackage(folder)).filter((path) => path !== ownPath)
    const zip = await zipFiles(folder, paths)
    const { manifest, sha256 } = await inspectPackage(zip)
    if (!values['no-start']) {
      const { tryPackage } = await import('./trial.js')
      await tryPackage(zip, manifest)
    }

    const out = values.out ?? `${manifest.id}-${manifest.version}.zip`
    await replaceFile(out, zip)
    say([`Wrote ${out}, ${zip.length} bytes:`, ...paths].join('\n  '))
    say(`SHA-256: ${sha256}`)
  },
}
