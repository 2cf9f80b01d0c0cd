// A call's path is a plugin's name, and then that of a service if there is one.

/** A method's name within its plugin: `service.method` for a call to `plugin.service`. */
export function methodKey(method: string, path = ''): string {
  const dot = path.indexOf('.')
  return dot < 0 ? method : `${path.slice(dot + 1)}.${method}`
}

/** The plugin that a path names. */
export function rootOf(path: string): string {
  const dot = path.indexOf('.')
  return dot < 0 ? path : path.slice(0, dot)
}
