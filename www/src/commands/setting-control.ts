import JSON5 from 'json5'
import type { SettingSchema } from 'mortise-engine/contributions'
import { h } from '../dom.js'
import { textOf } from '../text.js'

/** A form control for one setting. */
export interface Control {
  element: HTMLElement
  show(value: unknown): void
  /** What it holds. `undefined` stands for the default. */
  read(): unknown
}

function choice(choices: unknown[]): Control {
  const element = h('select', {}, ...choices.map((each) => h('option', {}, textOf(each))))
  const texts = choices.map((each) => JSON.stringify(each))
  return {
    element,
    show: (value) => (element.selectedIndex = texts.indexOf(JSON.stringify(value))),
    read: () => choices[element.selectedIndex],
  }
}

function flag(): Control {
  const element = h('input', { type: 'checkbox' })
  return { element, show: (value) => (element.checked = value === true), read: () => element.checked }
}

function number(): Control {
  const element = h('input', { type: 'number', step: 'any' })
  function read() {
    if (element.validity.badInput) throw new Error('This is not a number.')
    return element.value === '' ? undefined : element.valueAsNumber
  }
  return { element, show: (value) => (element.value = String(value ?? '')), read }
}

function text(): Control {
  const element = h('input')
  return { element, show: (value) => (element.value = String(value ?? '')), read: () => element.value }
}

function json(): Control {
  const element = h('textarea', { rows: 2, placeholder: 'JSON' })
  return {
    element,
    show: (value) => (element.value = JSON.stringify(value) ?? ''),
    read: () => (element.value.trim() ? JSON5.parse(element.value) : undefined),
  }
}

/** The control that suits a schema. What has no control of its own is written as JSON. */
export function controlFor({ type, enum: choices }: SettingSchema): Control {
  if (choices) return choice(choices)
  if (type === 'boolean') return flag()
  if (type === 'number' || type === 'integer') return number()
  return type === 'string' ? text() : json()
}
