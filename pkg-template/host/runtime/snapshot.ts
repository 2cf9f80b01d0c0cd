import type { CallRecord } from '../records/call-record.js'
import { connectionOf, kindOf } from '../records/keys.js'
import type { EngineSnapshot, PendingSnapshot, PluginSnapshot } from '../types/reports.js'
import type { Runtime } from './runtime.js'
import { readTables, type Subject } from './snapshot-rows.js'

/** The kernel's tables, with what only JavaScript knows added and the waits put in words. */
export function takeSnapshot({ driver, records }: Runtime): EngineSnapshot {
  const tables = readTables(driver.direct().snapshot(driver.clock.now()))
  const plugins = tables.plugins.flatMap((row): PluginSnapshot | [] => {
    const record = records.get(row.name)
    if (!record) return []
    const { plugin } = record
    const profile = record.rulesIn(record.profile)
    const connection = (plugin as { [connectionOf]?: string })[connectionOf]
    return {
      ...row,
      kind: plugin[kindOf] ?? 'page',
      ...(profile.permissions && { permissions: [...profile.permissions] }),
      ...(connection && { connection }),
    }
  })
  const pending = tables.pending.map(({ task, subject, state, age, awaits }): PendingSnapshot => {
    const id = (driver.tasks[task] as CallRecord | undefined)?.number ?? -1 - task
    const isRemote = records.get(subject.to)?.isRemote
    return { id, ...subject, state, age, waitsFor: awaits ? inWords(awaits) : ownWait(subject, isRemote) }
  })
  return { plugins, pending: pending.toSorted((a, b) => b.age - a.age) }
}

function inWords({ kind, from = 'the host', to, method }: Subject): string {
  if (kind === 'call') return `the call ${to}.${method} from ${from}`
  return kind === 'prompt' ? `a permission prompt for ${from}` : `the ${kind} of ${to}`
}

function ownWait({ kind, to, method }: Subject, isRemote?: boolean): string {
  if (kind === 'prompt') return "an answer from the host's permission hooks"
  if (kind === 'call') return isRemote ? `an answer from ${to}` : `${to}.${method} to finish`
  if (kind === 'deactivation') return `deactivate() of ${to} to finish`
  return isRemote ? `${to} to connect` : `activate() of ${to} to finish`
}
