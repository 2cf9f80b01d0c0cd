import { createElement, type IconNode } from 'lucide'

type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => unknown)>
type Child = Node | string | false | undefined

/** Makes an element. Strings become text, never markup; `onclick` and its kin become listeners. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value as EventListener)
    else if (value === true) element.setAttribute(name, '')
    else if (value !== false && value !== undefined) element.setAttribute(name, String(value))
  }
  fill(element, ...children)
  return element
}

/** Replaces an element's children, leaving out those that are absent. */
export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined))
}

/** A picture that screen readers skip. */
export function icon(shape: IconNode): SVGElement {
  return createElement(shape, { class: 'icon', 'aria-hidden': 'true' })
}

/** A button that shows only a picture. */
export function iconButton(shape: IconNode, label: string, onclick: () => unknown): HTMLButtonElement {
  return h(
    'button',
    { type: 'button', class: 'quiet', 'aria-label': label, title: label, onclick },
    icon(shape),
  )
}

/** One of the regions that index.html lays out. */
export function region(id: 'top' | 'left' | 'files' | 'plugins' | 'editor' | 'side' | 'dock' | 'status') {
  return document.getElementById(id)!
}
