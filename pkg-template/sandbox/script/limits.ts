import { failure } from '../../common/errors.js'
import { isObject } from '../../common/values.js'
import { toError } from './codec.js'
import type { Fault } from './protocol.js'

const MiB = 1024 * 1024

/** What one script may use. */
export interface ScriptLimits {
  /** Milliseconds of uninterrupted work, promise jobs included. Default 1,000. */
  time: number
  /** Bytes for the whole QuickJS instance, from 16 MiB to 2 GiB. Default 64 MiB. */
  memory: number
  /** Bytes of call stack, from 32 KiB to 4 MiB. Default 256 KiB. */
  stack: number
  /** Timers set at one time. Default 1,000. */
  timers: number
  /** Characters logged in a second; the rest is dropped. Default 100,000. */
  log: number
  /** Bytes in `mortise.storage`. Default 5 MiB. */
  storage: number
  /** Bytes of calls, events and answers that wait for it. Default 128 MiB. */
  backlog: number
}

const RANGES: Record<keyof ScriptLimits, [least: number, standard: number, most: number]> = {
  time: [1, 1000, 3_600_000],
  memory: [16 * MiB, 64 * MiB, 2048 * MiB],
  stack: [32 * 1024, 256 * 1024, 4 * MiB],
  timers: [0, 1000, Infinity],
  log: [0, 100_000, Infinity],
  storage: [0, 5 * MiB, Infinity],
  backlog: [0, 128 * MiB, Infinity],
}

/** The given limits, checked, with defaults for the rest. */
export function readLimits(given: Partial<ScriptLimits> = {}): ScriptLimits {
  const names = Object.keys(RANGES) as (keyof ScriptLimits)[]
  if (!isObject(given))
    throw failure('INVALID_ARGUMENT', `limits must be an object with any of ${names.join(', ')}.`)
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(RANGES, name))
  if (unknown) {
    throw failure('INVALID_ARGUMENT', `There is no limit "${unknown}". The limits are ${names.join(', ')}.`)
  }
  const limits = {} as ScriptLimits
  for (const name of names) {
    const [least, standard, most] = RANGES[name]
    const value = (limits[name] = given[name] ?? standard)
    if (typeof value === 'number' && value >= least && value <= most) continue
    throw failure(
      'INVALID_ARGUMENT',
      `limits.${name} must be a number from ${least} to ${most}, not ${value}.`,
    )
  }
  return limits
}

/** A size for a message. */
export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} bytes`
  return bytes < MiB ? `${+(bytes / 1024).toFixed(1)} KiB` : `${+(bytes / MiB).toFixed(1)} MiB`
}

/** The limit that an error of QuickJS's own stands for, if any. */
export function limitBehind(error: unknown): Fault['limit'] {
  const { name, message } = Object(error)
  // The parsers report theirs as a SyntaxError.
  if (name !== 'InternalError' && name !== 'SyntaxError') return undefined
  if (message === 'stack overflow') return 'stack'
  return message === 'out of memory' || message === 'string too long' ? 'memory' : undefined
}

/** ` at file:line` for the innermost of the script's frames in a stack, or nothing. */
export function placeIn(stack = ''): string {
  for (const line of stack.slice(0, 10_000).split('\n')) {
    const place = /^ +at (?:[^(]*\()?(.+?:\d+)(?::\d+)?\)?$/.exec(line.slice(0, 300))?.[1]
    if (place && !place.startsWith('<')) return ` at ${place}`
  }
  return ''
}

/** The error for a script that has been stopped. */
export function faultError(plugin: string, fault: Fault, limits: ScriptLimits): Error {
  const cause = fault.error && toError(fault.error)
  const place = placeIn(fault.error?.stack)
  const limit = fault.limit ?? limitBehind(fault.error)
  if (!limit) return failure('PLUGIN_ERROR', `The script "${plugin}" failed${place}: ${cause}`, cause)
  const offence = {
    time: `worked for more than ${limits.time} ms without a pause (limits.time)`,
    memory: `needed more than ${formatSize(limits.memory)} of memory (limits.memory)`,
    output: `sent more than ${formatSize(limits.memory)} without a pause (limits.memory)`,
    backlog: `left more than ${formatSize(limits.backlog)} of messages unread (limits.backlog)`,
    stack: 'ran out of stack (limits.stack)',
    timers: `set more than ${limits.timers} timers at a time (limits.timers)`,
  }[limit]
  return failure('LIMIT_EXCEEDED', `The script "${plugin}" was stopped${place}: it ${offence}.`, cause)
}
