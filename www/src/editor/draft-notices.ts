import { fill, h } from '../dom.js'
import { showDialog } from '../shell/dialog.js'
import type { Draft, Drafts } from './drafts.js'

/** Long enough for a browser to have begun the download. */
const DOWNLOAD_MS = 60_000

function download({ path, text }: Draft): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }))
  h('a', { href, download: path.split('/').at(-1) }).click()
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS)
}

/** A notice for each text that is not saved, whichever file is open, with the ways to rescue it. */
export function draftNotices(drafts: Drafts): HTMLElement {
  const askDiscard = (draft: Draft) =>
    showDialog({
      title: `Discard the unsaved text of ${draft.path}?`,
      body: [h('p', {}, 'What is stored stays as it is.')],
      action: 'Discard',
      risky: true,
      submit: () => drafts.discard(draft),
    })

  function notice(draft: Draft): HTMLElement {
    const button = (label: string, onclick: () => unknown) =>
      h('button', { 'aria-label': `${label} the unsaved text of ${draft.path}`, onclick }, label)
    return h(
      'div',
      { class: 'problem' },
      h('p', {}, draft.reason),
      h(
        'div',
        {},
        button('Save', () => drafts.save(draft)),
        button('Download', () => download(draft)),
        button('Discard', () => askDiscard(draft)),
      ),
    )
  }

  const element = h('div', { class: 'drafts', role: 'alert' })
  drafts.changed.listen(() => fill(element, ...drafts.all.map(notice)))
  return element
}
