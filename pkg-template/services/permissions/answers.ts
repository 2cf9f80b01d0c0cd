import { failure } from '../../common/errors.js'
import { isFields } from '../../plugin-api/values.js'
import { Database } from '../database.js'

/** An answer that a person asked to have remembered. */
export interface RememberedAnswer {
  /** The plugin that calls. */
  from: string
  /** Where its code came from when the answer was given. Empty for a plugin of the page itself. */
  origin: string
  /** The plugin that is called. */
  to: string
  /** The method that is called. */
  method: string
  /** Whether the call is allowed. */
  allow: boolean
}

/** What an answer is about. */
export type Subject = Omit<RememberedAnswer, 'allow'>

const FIELDS = ['from', 'origin', 'to', 'method', 'allow']

/** Version 1: under `[from, origin, to, method]`, `{ allow }`. */
const FORMAT_VERSION = 1

/** The remembered answers. Nothing is cached, so an answer revoked in one tab is revoked in all. */
export class Answers {
  readonly #database: Database<{ allow: boolean }>

  constructor(database: string) {
    this.#database = new Database(database, FORMAT_VERSION)
  }

  async recall(subject: Subject): Promise<boolean | undefined> {
    const record = await this.#database.get(keyOf(subject))
    return record && record.allow === true
  }

  remember(subject: Subject, allow: boolean): Promise<void> {
    return this.#database.set(keyOf(subject), { allow })
  }

  /** Forgets the answers that agree with each field of `match`, and says whether there were any. */
  async forget(match: Partial<RememberedAnswer>): Promise<boolean> {
    // A misspelt field would match nothing, and leave in force what the host believes revoked.
    if (!isFields(match) || !Object.keys(match).every((field) => FIELDS.includes(field))) {
      throw failure('INVALID_ARGUMENT', `revoke takes an object with any of the fields ${FIELDS.join(', ')}.`)
    }
    const fields = Object.keys(match) as (keyof RememberedAnswer)[]
    const matches = (await this.list()).filter((answer) =>
      fields.every((field) => answer[field] === match[field]),
    )
    await Promise.all(matches.map((answer) => this.#database.delete(keyOf(answer))))
    return matches.length > 0
  }

  async list(): Promise<RememberedAnswer[]> {
    const entries = await this.#database.entries()
    return entries.map(([[from, origin, to, method], { allow }]) => ({ from, origin, to, method, allow }))
  }

  close(): void {
    this.#database.close()
  }
}

function keyOf({ from, origin, to, method }: Subject): string[] {
  return [from, origin, to, method]
}

/** Where a plugin's code comes from: its URL's origin, else the whole URL, else its hash, else the page. */
export function originOf({ url, hash }: { url?: string; hash?: string }): string {
  if (!url) return hash ? `package ${hash}` : ''
  const { origin, href } = new URL(url, globalThis.document?.baseURI)
  // Under ipfs:, data: and the like, all URLs have the origin "null", and only the whole of one tells code apart.
  return origin === 'null' ? href : origin
}
