import { failure } from '../../host/errors.js'
import { RELAY } from '../script/protocol.js'
import type { Manifest, PackageSummary } from './types.js'

/** What the user is asked to agree to. */
export interface ConsentRequest extends PackageSummary {
  /** The installed version, if this is an update. */
  previous?: Manifest
  /** What has not been agreed to before. */
  added: { permissions: string[]; network: string[] }
}

/** The question to put for a package, or nothing for an update that asks for no more than before. */
export function consentNeeded(
  { manifest, sha256 }: PackageSummary,
  previous?: Manifest,
): ConsentRequest | undefined {
  const beyond = (key: 'permissions' | 'network') =>
    manifest[key].filter((entry) => !previous?.[key].includes(entry))
  const added = { permissions: beyond('permissions'), network: beyond('network') }
  if (previous && added.permissions.length + added.network.length === 0) return undefined
  return structuredClone({ manifest, sha256, previous, added })
}

function describe(permission: string): string {
  if (permission === '*') return 'Use every other plugin without restriction'
  if (permission === 'on:*') return 'Hear every event of every plugin'
  if (permission === 'activate:*') return 'Start any plugin'
  if (permission === `${RELAY}.postMessage`) return 'Exchange messages with other Re:Earth extensions'
  if (permission.startsWith('activate:')) return `Start ${permission.slice('activate:'.length)}`
  const [, hears, plugin, key] = /^(on:)?([^.]+)\.(.+)$/.exec(permission)!
  if (hears) return key === '*' ? `Hear every event of ${plugin}` : `Hear the event ${key} of ${plugin}`
  return key === '*' ? `Call every method of ${plugin}` : `Call the method ${key} of ${plugin}`
}

function make(tag: string, properties: object, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

/** Asks in a native dialog. All that the package says is shown as text. */
export async function askInDialog({ manifest, previous, added }: ConsentRequest): Promise<boolean> {
  if (typeof document === 'undefined') {
    throw failure(
      'INVALID_ARGUMENT',
      'There is no page to ask in: give the PackageManager a "consent" function.',
    )
  }
  const verb = previous ? 'Update' : 'Install'
  const title = `${verb} ${manifest.name}?`
  const wishes = [
    ...added.permissions.map(describe),
    ...added.network.map((domain) => `Exchange data with ${domain === '*' ? 'any website' : domain}`),
  ]
  const dialog = make(
    'dialog',
    { className: 'mortise-consent', ariaLabel: title },
    make('h2', {}, title),
    make('p', {}, `${manifest.id}, version ${previous ? `${previous.version} to ` : ''}${manifest.version}`),
    ...(wishes.length > 0
      ? [
          make('p', {}, previous ? 'This version also asks to:' : 'It asks to:'),
          make('ul', {}, ...wishes.map((wish) => make('li', {}, wish))),
        ]
      : [make('p', {}, 'It asks for no access to other plugins or to the network.')]),
    make(
      'form',
      { method: 'dialog' },
      make('button', { autofocus: true }, 'Cancel'),
      ' ',
      make('button', { value: 'agreed' }, verb),
    ),
  ) as HTMLDialogElement
  document.body.append(dialog)
  dialog.showModal()
  await new Promise((closed) => dialog.addEventListener('close', closed))
  dialog.remove()
  return dialog.returnValue === 'agreed'
}
