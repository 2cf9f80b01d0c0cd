import { parseGrant, type Grant } from 'mortise-engine'
import type { PermissionPlugin, RememberedAnswer } from 'mortise-engine/services'
import { h } from '../dom.js'
import type { Listing } from './catalog.js'

function names(heading: string, items: readonly string[]): HTMLElement | false {
  const list = h('ul', {}, ...items.map((item) => h('li', {}, item)))
  return items.length > 0 && h('div', {}, h('h3', {}, heading), list)
}

function scopeOf({ plugin, key, prefix = '' }: Grant, right: Grant['right']): string {
  if (!plugin) return 'every plugin'
  return right === 'activate' ? plugin : `${plugin}.${key ?? `${prefix}*`}`
}

/** What a plugin's profile lets it reach. */
export function describeReach({ permissions, network = [] }: Pick<Listing, 'permissions' | 'network'>) {
  if (!permissions)
    return h('p', {}, 'It may read your files and call any plugin. It must ask to change a file.')
  const grants = permissions.flatMap((entry) => parseGrant(entry) ?? [])
  const granted = (wanted: Grant['right']) =>
    grants.filter(({ right }) => right === wanted || right === 'all').map((grant) => scopeOf(grant, wanted))
  return h(
    'div',
    { class: 'stack' },
    !permissions.length && h('p', {}, 'It may not call any plugin.'),
    names('May call', granted('call')),
    names('May hear', granted('listen')),
    names('May turn on', granted('activate')),
    names('May connect to', network),
  )
}

/** The user's remembered answers to one plugin, each with a button that takes it back. */
export function describeAnswers(answers: RememberedAnswer[], permissions: PermissionPlugin) {
  const items = answers.map((answer) => {
    const call = `${answer.to}.${answer.method}`
    const onclick = () => permissions.revoke(answer)
    const verdict = h('span', {}, call, answer.allow ? ': always allowed' : ': always denied')
    return h('li', {}, verdict, h('button', { 'aria-label': `Revoke ${call}`, onclick }, 'Revoke'))
  })
  return (
    items.length > 0 && h('div', {}, h('h3', {}, 'Your answers'), h('ul', { class: 'answers' }, ...items))
  )
}
