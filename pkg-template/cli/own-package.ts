// The installed copy of the package that this command is part of.
import { exec } from 'node:child_process'
import { copyFile, cp, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { describe } from '../common/errors.js'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

interface OwnManifest {
  name: string
  version: string
  files: string[]
  devDependencies: Record<string, string>
}

export async function readOwnManifest(): Promise<OwnManifest> {
  return JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8'))
}

/** The name that npm gives its tarball. */
export const tarballName = ({ name, version }: OwnManifest) => `${name}-${version}.tgz`

/** Packs it again, into `folder`. */
export async function packOwnPackage(folder: string): Promise<void> {
  const manifest = await readOwnManifest()
  const stage = await mkdtemp(join(tmpdir(), 'mortise-'))
  try {
    const copy = (name: string) => cp(join(ROOT, name), join(stage, name), { recursive: true })
    await Promise.all([...manifest.files, 'README.md', 'LICENSE'].map(copy))
    // npm would run `prepare`, whose script is only in a clone.
    await writeFile(join(stage, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }, null, 2))
    await promisify(exec)('npm pack --loglevel=error --pack-destination=.', { cwd: stage }).catch((error) => {
      throw new Error(`npm is needed to copy ${manifest.name} into the project. ${describe(error)}`)
    })
    await copyFile(join(stage, tarballName(manifest)), join(folder, tarballName(manifest)))
  } finally {
    await rm(stage, { recursive: true, force: true })
  }
}
