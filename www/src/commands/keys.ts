import JSON5 from 'json5'
import type { Keybinding, KeybindingRule } from 'mortise-engine/contributions'
import { h } from '../dom.js'
import { settings } from '../shelf.js'
import { field, showDialog } from '../shell/dialog.js'
import { messageOf } from '../text.js'
import type { Workbench } from '../workbench.js'
import { keyLabel, titleOf } from './labels.js'

const STORED_AS = 'keybindings'

/** Reads the user's rules, as JSON with comments. The registry checks each one. */
function readRules(text: string): KeybindingRule[] {
  try {
    return [JSON5.parse(text.trim() || '[]')].flat()
  } catch (cause) {
    throw new Error(`Your shortcuts are not JSON: ${messageOf(cause).replace('JSON5: ', '')}.`, { cause })
  }
}

/** Puts the stored rules in force, and says what is wrong with them. */
function applyStored({ keybindings }: Workbench): string[] {
  try {
    return keybindings.setUserBindings(readRules(settings.get(STORED_AS) ?? ''))
  } catch (error) {
    return [messageOf(error)]
  }
}

/** Runs the commands of keys, with the user's own rules over those that are declared. */
export function listenToKeys(workbench: Workbench): void {
  const { keybindings, terminal } = workbench
  for (const problem of applyStored(workbench)) terminal.print('warn', 'workbench', problem)
  settings.watch((name) => name === STORED_AS && applyStored(workbench))
  addEventListener('keydown', (event) => document.querySelector('dialog:modal') ?? keybindings.handle(event))
}

/** Lists every key, and lets the user write rules of their own. */
export function showKeys(workbench: Workbench): void {
  const { commands, keybindings } = workbench
  const titles = new Map(commands.list().map((command) => [command.command, titleOf(command)]))
  const row = ({ key, command, owner = 'you', when, active }: Keybinding) =>
    h(
      'tr',
      { class: active ? '' : 'hint' },
      h('td', {}, titles.get(command), h('div', { class: 'source' }, command)),
      h('td', {}, keyLabel(key)),
      h('td', {}, owner, !active && ' (not now)', when && h('div', { class: 'source' }, when)),
    )
  const table = h(
    'table',
    {},
    h('thead', {}, h('tr', {}, ...['Command', 'Keys', 'From'].map((name) => h('th', {}, name)))),
    h('tbody', {}, ...keybindings.list().map(row)),
  )
  const rules = h('textarea', {
    rows: 3,
    value: settings.get(STORED_AS) ?? '',
    placeholder: '[{ "key": "f4", "command": "workbench.newFile" }]',
  })

  function submit() {
    try {
      const problems = keybindings.setUserBindings(readRules(rules.value))
      if (problems.length > 0) throw new Error(problems.join(' '))
      settings.set(STORED_AS, rules.value)
    } finally {
      applyStored(workbench)
    }
  }

  const list = h(
    'div',
    { class: 'listing', role: 'region', 'aria-label': 'All shortcuts', tabIndex: 0 },
    table,
  )
  void showDialog({
    title: 'Keyboard shortcuts',
    body: [list, field('Your shortcuts', rules)],
    action: 'Save',
    submit,
  })
}
