/** More than anyone reads. A short message of shared parts can stand for millions. */
const MAX_PARTS = 10_000

/** What to show for a failure. The engine rejects with strings as well as errors. */
export function messageOf(reason: unknown): string {
  return reason instanceof Error ? reason.message : textOf(reason)
}

/** What to show for any value that a plugin sends. */
export function textOf(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value)
  let parts = 0
  function shown(_: string, part: unknown): unknown {
    if (++parts > MAX_PARTS) return undefined
    return typeof part === 'bigint' ? `${part}n` : part
  }
  try {
    return JSON.stringify(value, shown, 2) + (parts > MAX_PARTS ? '…' : '')
  } catch {
    return '(an object that contains itself)'
  }
}

/** `1 error`, `2 errors`. */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}

/** The label of the plugin `name`, followed by that name if another of `labels` reads the same. */
export function distinctLabel(name: string, labels: ReadonlyMap<string, string>): string {
  const label = labels.get(name)!
  const isShared = [...labels].some(([other, text]) => other !== name && text === label)
  return isShared && label !== name ? `${label} (${name})` : label
}
