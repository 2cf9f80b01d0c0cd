import type { Apis } from 'mortise-engine/client'

/** The plugins that this one calls and hears, and itself. TypeScript checks each call against this. */
export type Ide = Apis<{
  fileManager: { methods: { getCurrentFile(): string; readFile(path: string): string } }
  settings: { methods: { get(key: 'minLength'): number } }
  'my-plugin': { methods: { count(): number }; events: { counted(count: number): void } }
}>

export type Own = Ide['my-plugin']
