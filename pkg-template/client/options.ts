/** The options of a `PluginClient`. */
export interface PluginOptions {
  /** The origins that may host this frame, or the URL of a JSON list of them. Any may, by default. */
  allowOrigins?: string[] | string
  /** @deprecated Use `allowOrigins`. Without it, a client with this option accepts no host. */
  devMode?: object
  /** How many milliseconds a call may wait for the host's handshake. The default is 30,000. */
  connectTimeout?: number
  /** Profiles to make shortcuts from: `client.files.read(path)` for `client.call('files', 'read', path)`. */
  customApi?: Record<string, { name: string; methods?: readonly string[] }> | null
  /** Has no effect: a theme is only applied by `followTheme` of `mortise-engine/client/theme`. */
  customTheme?: boolean
}
