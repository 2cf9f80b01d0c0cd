// The time and memory that a manifest may ask for, and how far the host lets it.
import { failure } from '../../common/errors.js'
import { checkOptionNames } from '../../services/options.js'
import { formatSize, readLimits, type ScriptLimits } from '../script/limits.js'
import type { SandboxOptions } from '../script/options.js'
import type { Fields } from './fields.js'
import type { Manifest, RequestedLimits } from './types.js'

const MiB = 1024 * 1024
const NAMES = ['time', 'memory'] as const
const UNITS = {
  time: { ms: 1, s: 1000 },
  memory: { MiB, MB: MiB, GiB: 1024 * MiB, GB: 1024 * MiB },
}
const EXAMPLES = { time: '5 s', memory: '128 MiB' }
const DEFAULT_CEILING = { time: 10_000, memory: 256 * MiB }

/** The most that a host gives. */
export type Ceiling = Required<RequestedLimits>

/** An amount of time or memory, for a person. */
export function formatLimit(name: keyof RequestedLimits, amount: number): string {
  return name === 'time' ? `${amount / 1000} s` : formatSize(amount)
}

/** Reads a manifest's `limits`, if it has any. */
export function readRequestedLimits(manifest: Fields): Pick<Manifest, 'limits'> {
  const fields = manifest.mapping('limits')
  const limits: RequestedLimits = {}
  for (const key of Object.keys(fields.values)) {
    const name = NAMES.find((each) => each === key) ?? fields.refuse(key, 'is neither time nor memory')
    const [, digits, unit] = /^(\d{1,9}(?:\.\d+)?) ?([a-z]+)$/i.exec(fields.text(name)) ?? []
    const factor = Object.entries(UNITS[name]).find(
      ([each]) => each.toLowerCase() === unit?.toLowerCase(),
    )?.[1]
    if (!factor) fields.refuse(name, `must be a number and a unit, as in ${EXAMPLES[name]}`)
    limits[name] = Math.ceil(Number(digits) * Number(factor))
  }
  return Object.keys(limits).length > 0 ? { limits } : {}
}

/** Checks the option `maxLimits`. By default no package passes a limit that the host has set, or blocks the page for longer. */
export function readCeiling(given: RequestedLimits = {}, { limits, thread }: SandboxOptions): Ceiling {
  checkOptionNames('maxLimits', given, [...NAMES])
  const usual = readLimits(limits)
  const time = given.time ?? limits?.time ?? (thread === 'host' ? usual.time : DEFAULT_CEILING.time)
  const most = readLimits({ time, memory: given.memory ?? limits?.memory ?? DEFAULT_CEILING.memory })
  return { time: Math.max(most.time, usual.time), memory: Math.max(most.memory, usual.memory) }
}

/** Throws if a package asks for more than the host gives. */
export function checkRequestedLimits({ name: title, limits = {} }: Manifest, ceiling: Ceiling): void {
  for (const name of NAMES) {
    const wanted = limits[name] ?? 0
    if (wanted <= ceiling[name]) continue
    throw failure(
      'LIMIT_EXCEEDED',
      `"${title}" asks for ${formatLimit(name, wanted)} of ${name}, but this host gives ` +
        `${formatLimit(name, ceiling[name])} at most (maxLimits.${name}).`,
    )
  }
}

/** The limits that a package runs under. The ceiling may have been lowered since it was installed. */
export function grantedLimits(
  { limits = {} }: Manifest,
  options: SandboxOptions,
  ceiling: Ceiling,
): ScriptLimits {
  const granted = readLimits(options.limits)
  for (const name of NAMES)
    granted[name] = Math.max(granted[name], Math.min(limits[name] ?? 0, ceiling[name]))
  return granted
}

/** What a version asks for beyond the one before it. */
export function raisedLimits({ limits = {} }: Manifest, previous?: Manifest): Pick<Manifest, 'limits'> {
  const raised = NAMES.filter((name) => (limits[name] ?? 0) > (previous?.limits?.[name] ?? 0))
  return raised.length > 0 ? { limits: Object.fromEntries(raised.map((name) => [name, limits[name]])) } : {}
}
