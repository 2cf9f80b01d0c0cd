import { keysFor, type KeyForwarding } from '../common/contributions.js'
import { failure } from '../common/errors.js'
import {
  FAREWELL_MS,
  kindOf,
  lost,
  open,
  PluginConnector,
  recordOf,
  report,
  type Message,
  type Untyped,
} from '../host/internal.js'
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
      waitForUser: (work) => this.waitForUser(work),
      report: (...diagnostic) => report(this, ...diagnostic),
      keys: () => {
        const service = this[recordOf]?.runtime.plugins.keybindings
        return (service as { [keysFor]?(plugin: string): KeyForwarding } | undefined)?.[keysFor]?.(this.name)
      },
    })
  }

  /** Gives the script's `onDeactivation` listeners a second to save, and then stops it. */
  override async deactivate(): Promise<Untyped> {
    const saving = this[bridgeOf].askToSave()
    if (saving && (await this[recordOf]?.runtime.driver.within(FAREWELL_MS, saving)) === false) {
      report(
        this,
        'TIMEOUT',
        `The script "${this.name}" was stopped before it had saved: onDeactivation has ${FAREWELL_MS} ms.`,
      )
    }
    return super.deactivate()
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
