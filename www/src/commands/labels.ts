import type { Command } from 'mortise-engine/contributions'
import { h } from '../dom.js'
import type { Workbench } from '../workbench.js'

const META = navigator.platform.startsWith('Mac') ? 'Cmd' : 'Meta'

/** `ctrl+k ctrl+s` as `Ctrl+K Ctrl+S`. */
export function keyLabel(key: string): HTMLElement {
  return h(
    'kbd',
    {},
    key.replaceAll('meta', META).replace(/\b[a-z]/g, (letter) => letter.toUpperCase()),
  )
}

/** The keys that would run a command now, if any would. */
export function keyOf({ keybindings }: Workbench, command: string): HTMLElement | undefined {
  const binding = keybindings.list().find((each) => each.active && each.command === command)
  return binding && keyLabel(binding.key)
}

/** A command's title, after its category. */
export function titleOf({ title, category }: Command): string {
  return category ? `${category}: ${title}` : title
}
