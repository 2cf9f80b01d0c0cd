// The default way to ask for consent.
import { failure } from '../../common/errors.js'
import { html } from '../../dom/build.js'
import { parseGrant } from '../../host/internal.js'
import { RELAY } from '../script/protocol.js'
import type { ConsentAnswer, ConsentRequest } from './consent.js'
import { formatLimit } from './requested-limits.js'
import type { PackageSummary } from './types.js'

function describe(permission: string): string {
  const grant = parseGrant(permission)
  if (!grant) return permission
  const { right, plugin, key, prefix } = grant
  if (right === 'all') return 'Use every other plugin without restriction'
  if (right === 'activate') return `Start ${plugin ?? 'any plugin'}`
  if (right === 'call' && plugin === RELAY) return 'Exchange messages with other Re:Earth extensions'
  const [verb, noun] = right === 'call' ? ['Call', 'method'] : ['Hear', 'event']
  if (key) return `${verb} the ${noun} ${key} of ${plugin}`
  return `${verb} every ${noun} of ${plugin ?? 'every plugin'}${prefix ? ` that starts with "${prefix}"` : ''}`
}

function describeKey(key: string | undefined): HTMLElement {
  if (!key) return html('p', {}, 'It is not signed.')
  return html('p', {}, 'It is signed with the key ', html('code', {}, key.replace(/.{8}(?=.)/g, '$& ')))
}

function warnOfReplacement({ manifest }: PackageSummary, inherit: HTMLInputElement): HTMLElement[] {
  const warning = `This is not an update: the installed ${manifest.name} has another signer. It will be removed, with its data.`
  return [
    html('p', {}, html('strong', {}, warning)),
    html('p', {}, html('label', {}, inherit, ' Give its data to the new package instead')),
  ]
}

/** Asks in a native dialog. All that the package says is shown as text. */
export async function askInDialog({
  manifest,
  key,
  previous,
  replaces,
  added,
}: ConsentRequest): Promise<ConsentAnswer> {
  if (typeof document === 'undefined') {
    throw failure(
      'INVALID_ARGUMENT',
      'There is no page to ask in: give the PackageManager a "consent" function.',
    )
  }
  const verb = previous ? 'Update' : 'Install'
  const inherit = html('input', { type: 'checkbox' })
  const title = `${verb} ${manifest.name}?`
  const wishes = [
    ...added.permissions.map(describe),
    ...added.network.map((domain) => `Exchange data with ${domain === '*' ? 'any website' : domain}`),
  ]
  const { time, memory } = added.limits ?? {}
  if (time) wishes.push(`Work for up to ${formatLimit('time', time)} without a pause`)
  if (memory) wishes.push(`Use up to ${formatLimit('memory', memory)} of memory`)
  const dialog = html(
    'dialog',
    { class: 'mortise-consent', 'aria-label': title },
    html('h2', {}, title),
    html('p', {}, `${manifest.id}, version ${previous ? `${previous.version} to ` : ''}${manifest.version}`),
    describeKey(key),
    ...(replaces ? warnOfReplacement(replaces, inherit) : []),
    ...(wishes.length > 0
      ? [
          html('p', {}, previous ? 'This version also asks to:' : 'It asks to:'),
          html('ul', {}, ...wishes.map((wish) => html('li', {}, wish))),
        ]
      : [
          html(
            'p',
            {},
            previous
              ? 'It asks for nothing more.'
              : 'It asks for no access to other plugins or to the network.',
          ),
        ]),
    html(
      'form',
      { method: 'dialog' },
      html('button', { autofocus: true }, 'Cancel'),
      ' ',
      html('button', { value: 'agreed' }, verb),
    ),
  )
  document.body.append(dialog)
  dialog.showModal()
  await new Promise((closed) => dialog.addEventListener('close', closed))
  dialog.remove()
  if (dialog.returnValue !== 'agreed') return false
  if (!replaces) return true
  return inherit.checked ? 'inherit' : 'replace'
}
