// The default way to ask for consent.
import { failure } from '../../host/errors.js'
import { parseGrant } from '../../host/grants.js'
import { RELAY } from '../script/protocol.js'
import type { ConsentRequest } from './consent.js'

function describe(permission: string): string {
  const { right, plugin, key, prefix } = parseGrant(permission)!
  if (right === 'all') return 'Use every other plugin without restriction'
  if (right === 'activate') return `Start ${plugin ?? 'any plugin'}`
  if (right === 'call' && plugin === RELAY) return 'Exchange messages with other Re:Earth extensions'
  const [verb, noun] = right === 'call' ? ['Call', 'method'] : ['Hear', 'event']
  if (key) return `${verb} the ${noun} ${key} of ${plugin}`
  return `${verb} every ${noun} of ${plugin ?? 'every plugin'}${prefix ? ` that starts with "${prefix}"` : ''}`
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
