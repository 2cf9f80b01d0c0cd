// Names the fields of the rows that src/bindings/snapshot.rs writes.
import type { PendingSnapshot, PluginSnapshot } from '../types/reports.js'

/** What a task is, between whom. */
export type Subject = Pick<PendingSnapshot, 'kind' | 'from' | 'to' | 'method'>

type SubjectRow = [Subject['kind'], from: string | undefined, to: string, method: string | undefined]
type PluginRow = [
  name: string,
  PluginSnapshot['state'],
  running: number,
  queued: number,
  abandoned: number,
  subscriptions: number,
]
type TaskRow = [
  task: number,
  SubjectRow,
  PendingSnapshot['state'],
  age: number,
  awaits: SubjectRow | undefined,
]

/** The kernel's `Snapshot`. */
export function readTables([plugins, pending]: [PluginRow[], TaskRow[]]) {
  return {
    plugins: plugins.map(([name, state, running, queued, abandoned, subscriptions]) => {
      return { name, state, running, queued, abandoned, subscriptions }
    }),
    pending: pending.map(([task, subject, state, age, awaits]) => {
      return { task, subject: readSubject(subject), state, age, awaits: awaits && readSubject(awaits) }
    }),
  }
}

function readSubject([kind, from, to, method]: SubjectRow): Subject {
  return { kind, from, to, method }
}
