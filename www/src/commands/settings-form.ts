import { RotateCcw } from 'lucide'
import type { Setting, SettingsPlugin } from 'mortise-engine/contributions'
import { h, iconButton } from '../dom.js'
import { field, showDialog } from '../shell/dialog.js'
import { messageOf } from '../text.js'
import type { Workbench } from '../workbench.js'
import { controlFor } from './setting-control.js'

/** The schema's title, or `lint.maxLength` as `Max length`. */
function labelOf({ key, owner, schema }: Setting): string {
  const words = key
    .slice(owner.length + 1)
    .replace(/\.|(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
  return schema.title || words.charAt(0).toUpperCase() + words.slice(1)
}

/** One setting, which is stored as soon as it is changed. */
async function settingRow(settings: SettingsPlugin, setting: Setting): Promise<HTMLElement> {
  const { key, schema } = setting
  const control = controlFor(schema)
  const problem = h('p', { class: 'problem', role: 'alert' })

  async function attempt(work: () => Promise<unknown>) {
    problem.textContent = await work().then(() => '', messageOf)
    control.element.ariaInvalid = String(problem.textContent !== '')
  }

  const load = async () => control.show(await settings.get(key))
  const store = (read: () => unknown) => attempt(async () => settings.update(key, read()).then(load))
  control.element.onchange = () => store(control.read)
  await attempt(load)
  const reset = iconButton(RotateCcw, `Reset ${key}`, () => store(() => undefined))
  return h(
    'div',
    { class: 'setting' },
    field(labelOf(setting), control.element),
    reset,
    schema.description && h('p', { class: 'hint' }, schema.description),
    problem,
  )
}

/** A form of every declared setting. It starts no plugin. */
export async function showSettings({ contributions, settings }: Workbench): Promise<void> {
  const sections = new Map<string, Setting[]>()
  for (const setting of contributions.list('configuration')) {
    const { owner, section = owner } = setting
    const heading = section.toLowerCase() === owner.toLowerCase() ? section : `${section} (${owner})`
    sections.set(heading, [...(sections.get(heading) ?? []), setting])
  }
  const parts = await Promise.all(
    Array.from(sections, async ([heading, members]) => {
      const rows = await Promise.all(members.map((setting) => settingRow(settings, setting)))
      return h('section', {}, h('h3', {}, heading), ...rows)
    }),
  )
  const body =
    parts.length > 0 ? h('div', { class: 'listing' }, ...parts) : h('p', {}, 'No plugin has settings.')
  await showDialog({ title: 'Settings', body: [body] })
}
