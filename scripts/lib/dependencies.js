import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run, say } from './shell.js'

/** Reads a JSON file of the checkout. */
export function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'))
}

/** Installs the npm dependencies of a folder's manifest, unless they are there in the locked versions. */
export function ensureDependencies(project = '.') {
  const { packages } = readJson(`${project}/package-lock.json`)
  const installed = (name) => {
    const folder = `node_modules/${name}`
    const manifest = `${project}/${folder}/package.json`
    return existsSync(join(root, manifest)) && readJson(manifest).version === packages[folder]?.version
  }
  const { dependencies, devDependencies } = readJson(`${project}/package.json`)
  if (Object.keys({ ...dependencies, ...devDependencies }).every(installed)) return
  say(`Installing the dependencies of ${project}/package.json`)
  const flags = ['--include=dev', '--ignore-scripts', '--no-save', '--no-audit', '--no-fund']
  run('npm', ['install', ...flags], { cwd: join(root, project), stdio: ['ignore', 2, 2] })
}
