import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run, say } from './shell.js'

/** Reads a JSON file of the checkout. */
export function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'))
}

/** Installs the npm dependencies, unless they are there in the locked versions. */
export function ensureDependencies() {
  const { packages } = readJson('package-lock.json')
  const installed = (name) => {
    const folder = `node_modules/${name}`
    const manifest = `${folder}/package.json`
    return existsSync(join(root, manifest)) && readJson(manifest).version === packages[folder]?.version
  }
  const { dependencies, devDependencies } = readJson('package.json')
  if (Object.keys({ ...dependencies, ...devDependencies }).every(installed)) return
  say('Installing the npm dependencies')
  const flags = ['--include=dev', '--ignore-scripts', '--no-save', '--no-audit', '--no-fund']
  run('npm', ['install', ...flags], { stdio: ['ignore', 2, 2] })
}
