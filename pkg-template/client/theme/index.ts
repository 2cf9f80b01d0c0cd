import type { PluginClient } from '../plugin-client.js'

/** What a host's `theme` plugin tells of its look. */
export interface Theme {
  /** A style sheet to link. */
  url?: string
  brightness?: 'dark' | 'light'
  /** The older name of `brightness`. */
  quality?: 'dark' | 'light'
  colors?: Record<string, string>
  /** Widths in pixels. */
  breakpoints?: Record<string, number>
  fontFamily?: string
  /** The unit of margins and padding, in pixels. */
  space?: number
}

const pixels = (length?: number) => (length === undefined ? undefined : `${length}px`)
const kebabCase = (name: string) => name.replace(/\B[A-Z]/g, '-$&').toLowerCase()

/** The CSS variables of a theme, named as the Remix clients name them. */
function variables(theme: Theme): [name: string, value: string | undefined][] {
  const brightness = theme.brightness ?? theme.quality
  const values: Record<string, string | undefined> = {
    brightness,
    theme: brightness,
    fontFamily: theme.fontFamily,
    space: pixels(theme.space),
    ...theme.colors,
  }
  for (const [name, width] of Object.entries(theme.breakpoints ?? {}))
    values[`breakpoint-${name}`] = pixels(width)
  return Object.entries(values).map(([name, value]) => [`--${kebabCase(name)}`, value])
}

/**
 * Keeps this page in the host's theme: sets its CSS variables on the root element and links its style sheet.
 * Resolves to whether the host gave a theme. A host without one leaves the page as it is.
 */
export async function followTheme(client: PluginClient): Promise<boolean> {
  const { style } = document.documentElement
  const link = Object.assign(document.createElement('link'), { rel: 'stylesheet' })
  let applied: ReturnType<typeof variables> | undefined

  function apply(theme?: Theme) {
    if (!theme) return
    for (const [name] of applied ?? []) style.removeProperty(name)
    applied = variables(theme)
    for (const [name, value] of applied) if (value) style.setProperty(name, value)
    if (!theme.url) return link.remove()
    if (link.getAttribute('href') !== theme.url) link.href = theme.url
    if (!link.isConnected) document.head.prepend(link)
  }

  client.on('theme', 'themeChanged', apply)
  apply(await client.call<Theme>('theme', 'currentTheme').catch(() => undefined))
  return applied !== undefined
}
