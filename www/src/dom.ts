import crelt from 'crelt'
import { createElement, type IconNode } from 'lucide'

type Child = Node | string | false | undefined

const present = (children: Child[]) => children.filter((child) => child !== false && child !== undefined)

/** Makes an element. A string in `fields` is an attribute, and anything else a property. Children stay text. */
export function h<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, fields = {}, ...children: Child[]) {
  return crelt(tag, fields, present(children))
}

/** Replaces an element's children, leaving out those that are absent. */
export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...present(children))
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
