import type { PermissionPlugin, RememberedAnswer } from 'mortise-engine/services'
import { h } from '../dom.js'
import type { Listing } from './catalog.js'

function names(heading: string, items: readonly string[]): HTMLElement | false {
  const list = h('ul', {}, ...items.map((item) => h('li', {}, item)))
  return items.length > 0 && h('div', {}, h('h3', {}, heading), list)
}

/** What a plugin's profile lets it reach. */
export function describeReach({ permissions, network = [] }: Pick<Listing, 'permissions' | 'network'>) {
  if (!permissions)
    return h('p', {}, 'It may read your files and call any plugin. It must ask to change a file.')
  const starting = (prefix: string) =>
    permissions.filter((grant) => grant.startsWith(prefix)).map((grant) => grant.slice(prefix.length))
  const calls = permissions.filter((grant) => !/^(on|activate):/.test(grant))
  return h(
    'div',
    { class: 'stack' },
    !permissions.length && h('p', {}, 'It may not call any plugin.'),
    names('May call', calls),
    names('May hear', starting('on:')),
    names('May turn on', starting('activate:')),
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
