import type { Entry } from '../entry.js'

/** The traffic from one plugin to another. */
export interface Link {
  key: string
  from: string
  to: string
  calls: number
  events: number
  failures: number
  /** Whether a call is under way, or anything passed within the last second. */
  live: boolean
}

const LIVE_TIME = 1000

/** Sums `entries` by sender and receiver, busiest first. A plugin that hears itself is no traffic. */
export function linksOf(entries: Entry[], now: number): Link[] {
  const links = new Map<string, Link>()
  const touch = (from: string, to: string, time: number) => {
    const key = `${from.length} ${from} ${to}`
    const link = links.get(key) ?? { key, from, to, calls: 0, events: 0, failures: 0, live: false }
    links.set(key, link)
    link.live ||= now - time < LIVE_TIME
    return link
  }
  for (const entry of entries) {
    if (entry.kind === 'call') {
      const link = touch(entry.from, entry.to, entry.ended ?? now)
      link.calls++
      if (entry.fault) link.failures++
    } else if (entry.kind === 'event') {
      const others = entry.listeners.filter((listener) => listener !== entry.from)
      for (const listener of others) touch(entry.from, listener, entry.time).events++
    }
  }
  return [...links.values()].toSorted((a, b) => b.calls + b.events - (a.calls + a.events))
}
