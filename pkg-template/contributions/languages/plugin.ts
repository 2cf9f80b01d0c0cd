import { failure } from '../../common/errors.js'
import { onStopped, Plugin, release, type Profile } from '../../host/internal.js'
import { checkText, parseList } from '../json.js'
import { Registry } from '../registry.js'
import type { BuiltInPoints } from '../types.js'
import { Channel } from './channel.js'
import type { LanguageChannel } from './messages.js'

/**
 * The `languages` service: joins the host's editor to plugins that are language servers. It has no method for
 * plugins; the grants `languages.read` and `languages.applyEdit` say what a server may do.
 */
export class LanguagesPlugin extends Plugin {
  readonly #channels = new Map<string, Channel>()
  #stopListening: (() => void) | undefined

  constructor() {
    super({ name: 'languages', methods: [] })
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'LanguagesPlugin'
  }

  /** The id of a file's language, by the declared `languages`. */
  languageOf(path: string): string | undefined {
    return Registry.behind(this, 'languageOf').rules.languageOf(checkText('A path', path))
  }

  /** The names of the plugins that serve a language, the host's own first. It starts none. */
  serversFor(language: string): string[] {
    return parseList(Registry.behind(this, 'serversFor').rules.serversFor(checkText('A language', language)))
  }

  /** Opens the one channel to a server, whose first message starts it. */
  connect(server: string): LanguageChannel {
    const { rules } = Registry.behind(this, 'connect')
    const declared = parseList<BuiltInPoints['languageServers']>(rules.entries('languageServers'))
    if (!declared.some(({ owner }) => owner === server)) {
      throw failure('NOT_REGISTERED', `No plugin "${server}" declares contributes.languageServers.`)
    }
    if (this.#channels.has(server)) {
      throw failure('ALREADY_REGISTERED', `"${server}" has a channel already: share it, or close it first.`)
    }
    const channel = new Channel(this, server, () => this.#channels.delete(server))
    this.#channels.set(server, channel)
    return channel
  }

  /** @internal */
  override activate() {
    this.#stopListening = onStopped(this, (name) => this.#channels.get(name)?.stopped())
    this.subscribe('manager', 'pluginActivated', ({ name }: Profile) => this.#channels.get(name)?.started())
    return super.activate()
  }

  /** @internal */
  override [release](): void {
    this.#stopListening?.()
    for (const channel of this.#channels.values()) channel.abandon()
  }
}
