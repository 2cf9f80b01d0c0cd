import { Moon, Sun } from 'lucide'
import { createTheme, ThemePlugin } from 'mortise-engine'
import { fill, h, icon } from '../dom.js'
import { settings } from '../shelf.js'

type Brightness = 'light' | 'dark'

const root = document.documentElement

/** The palette is written once, in tokens.css. Plugins get what the page computes from it. */
function themeOfPage(brightness: Brightness) {
  const style = getComputedStyle(root)
  const token = (name: string) => style.getPropertyValue(`--${name}`).trim()
  const onColor = token('on-color')
  const colors = {
    background: token('background'),
    surface: token('surface'),
    foreground: token('text'),
    disabled: token('muted'),
    primary: token('accent'),
    secondary: token('blue'),
    success: token('success'),
    warn: token('warn'),
    error: token('error'),
    primaryContrast: onColor,
    secondaryContrast: onColor,
    successContrast: onColor,
    warnContrast: onColor,
    errorContrast: onColor,
  }
  return createTheme({ brightness, quality: brightness, colors, fontFamily: token('font') })
}

/** Light or dark, for the page and its plugins. Follows the system until the user chooses. */
export class Theme extends ThemePlugin {
  readonly button = h('button', { class: 'quiet labelled', onclick: () => this.#toggle() })

  override onActivation(): void {
    const system = matchMedia('(prefers-color-scheme: dark)')
    const follow = () => {
      const dark = settings.get('theme') ? settings.get('theme') === 'dark' : system.matches
      this.#apply(dark ? 'dark' : 'light')
    }
    system.addEventListener('change', follow)
    follow()
  }

  #toggle(): void {
    const brightness = root.dataset.theme === 'dark' ? 'light' : 'dark'
    settings.prefer('theme', brightness)
    this.#apply(brightness)
  }

  #apply(brightness: Brightness): void {
    root.dataset.theme = brightness
    if (brightness === 'dark') fill(this.button, icon(Sun), 'Light theme')
    else fill(this.button, icon(Moon), 'Dark theme')
    this.setTheme(themeOfPage(brightness))
  }
}
