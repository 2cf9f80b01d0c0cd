import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { cache } from '../lib/shell.js'

const store = join(cache, 'wasm')
const KEEP_MS = 30 * 24 * 60 * 60 * 1000

/** The cached folder of this name, if it has been made. */
export function findCached(name) {
  return existsSync(join(store, name)) ? join(store, name) : undefined
}

/** The cached folder of this name. `make` fills it if no other checkout has done so or is doing so. */
export async function cached(name, make) {
  mkdirSync(store, { recursive: true })
  while (!findCached(name) && isBeingMade(name)) await sleep(500)
  if (findCached(name)) return findCached(name)

  const draft = mkdtempSync(join(store, `${name}.${process.pid}.`))
  try {
    make(draft)
    if (!findCached(name)) renameSync(draft, join(store, name))
  } finally {
    rmSync(draft, { recursive: true, force: true })
  }
  forgetOld()
  return findCached(name)
}

/** A draft is named `<name>.<process id>.<random>`. */
function isBeingMade(name) {
  return readdirSync(store).some((draft) => {
    try {
      return draft.startsWith(`${name}.`) && process.kill(Number(draft.split('.')[1]), 0)
    } catch {
      return false
    }
  })
}

function forgetOld() {
  for (const folder of readdirSync(store).map((name) => join(store, name))) {
    const made = statSync(folder, { throwIfNoEntry: false })?.mtimeMs
    if (Date.now() - made > KEEP_MS) rmSync(folder, { recursive: true, force: true })
  }
}
