import type { Api, EventKey, MethodApi } from '../common/api.js'

/** What `customApi` puts on a client for one plugin. Declare it in a subclass: `declare files: Shortcut<Ide['files']>`. */
export type Shortcut<T extends Api> = MethodApi<T> & {
  on<Key extends EventKey<T>>(event: Key, listener: T['events'][Key]): void
}
