import { it as test } from 'node:test'

/** A test that fails, rather than hangs, when a promise never settles. */
export const it = (name, body) => test(name, { timeout: 60_000 }, body)
