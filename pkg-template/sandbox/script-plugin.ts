import { PluginConnector } from '../host/connector.js'
import { failure } from '../host/errors.js'
import { kindOf, lost, open } from '../host/internals.js'
import { report } from '../host/privileges.js'
import type { Untyped } from '../host/types/api.js'
import type { Message } from '../host/types/message.js'
import { Bridge } from './script/bridge.js'
import { bridgeOf } from './script/internals.js'
import { engineOptions, readScript, type ScriptOptions, type ScriptProfile } from './script/options.js'

/** An untrusted script, run in QuickJS under limits. It reaches only what its profile's `permissions` list. */
export class ScriptPlugin extends PluginConnector {
  /** @internal */
  override readonly [kindOf] = 'script'
  /** @internal Not `#private`, which fails on a plugin that a framework has wrapped in a proxy. */
  readonly [bridgeOf]: Bridge

  constructor(profile: ScriptProfile, options: ScriptOptions) {
    const script = readScript(profile, options)
    super(
      {
        kind: 'script',
        ...profile,
        permissions: profile.permissions ?? [],
      } as PluginConnector['profile'],
      engineOptions(options),
    )
    this[bridgeOf] = new Bridge(script, {
      lost: (cause) => this[lost](cause),
      report: (...diagnostic) => report(this, ...diagnostic),
    })
  }

  /** Starts the script afresh, and resolves once its top level has run. */
  protected async connect(): Promise<void> {
    await this[bridgeOf].start(this[open]())
  }

  /** Stops the script, with its timers and views. */
  protected disconnect(): void {
    this[bridgeOf].end(failure('DEACTIVATED', `Plugin "${this.name}" was deactivated.`))
  }

  /** Runs a method that the script exposes. Gives a promise, or on the host's thread perhaps the result itself. */
  protected override callPluginMethod(key: string, args: unknown[] = []): Untyped {
    const bridge = this[bridgeOf]
    return bridge.takesDirectly(key) ? bridge.call(key, args) : super.callPluginMethod(key, args)
  }

  /** Gives the script a message, or throws `NOT_CLONEABLE`. */
  protected send(envelope: Partial<Message>): void {
    this[bridgeOf].send(envelope as Message)
  }
}
