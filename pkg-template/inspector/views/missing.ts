import { html } from '../../dom/build.js'
import type { Missing } from '../recorder.js'
import { code } from './parts.js'
import { methodsOf, type Context } from './view.js'

function sentenceFor({ from, to, method, lacks }: Missing): HTMLElement {
  const cause = lacks === 'plugin' ? ['no plugin is named ', code(to)] : [code(to), ' exposes no such method']
  return html('li', {}, code(from), ' asked for ', code(`${to}.${method}`), ', but ', ...cause, '.')
}

/** Names what plugins have asked for and the host still lacks, latest first. */
export function missingNotice(context: Context): HTMLElement | undefined {
  const missing = [...context.recorder.missing.values()].filter(({ to, method, lacks }) => {
    const methods = methodsOf(context, to)
    return lacks === 'plugin' ? !methods : !methods?.includes(method)
  })
  if (missing.length === 0) return undefined
  return html(
    'div',
    { class: 'missing', role: 'group', 'aria-label': 'Missing services', tabindex: 0 },
    html('strong', {}, 'Missing'),
    html('ul', {}, ...missing.toReversed().map(sentenceFor)),
  )
}
