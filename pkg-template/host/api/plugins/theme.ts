import { Plugin } from '../plugin.js'

/** The look that a host shares with its plugins. */
export interface Theme {
  /** A style sheet for plugins to load. */
  url?: string
  /** The older name of `brightness`. */
  quality?: 'dark' | 'light'
  brightness: 'dark' | 'light'
  colors: Record<
    | 'surface'
    | 'background'
    | 'foreground'
    | 'disabled'
    | `${'primary' | 'warn' | 'error'}${'' | 'Contrast'}`,
    string
  > &
    Partial<Record<`${'secondary' | 'success'}${'' | 'Contrast'}`, string>>
  /** Widths in pixels. */
  breakpoints: Record<'xs' | 'sm' | 'md' | 'lg' | 'xl', number>
  fontFamily: string
  /** The unit of margins and padding, in pixels. */
  space: number
}

/** Some of a theme. */
export type ThemeChanges = { [Field in keyof Theme]?: Partial<Theme[Field]> }

/** A whole theme from some of one. The defaults are those that existing plugins were made against. */
export function createTheme(changes: ThemeChanges = {}): Theme {
  return {
    brightness: 'light',
    fontFamily: 'Arial,"Helvetica Neue",Helvetica,sans-serif',
    space: 8,
    ...changes,
    breakpoints: { xs: 0, sm: 600, md: 1024, lg: 1440, xl: 1920, ...changes.breakpoints },
    colors: {
      surface: 'white',
      background: '#fafafa',
      foreground: 'black',
      primary: '#3f51b5',
      primaryContrast: 'white',
      secondary: '#e91e63',
      secondaryContrast: 'rgba(white, 0.7)',
      success: '#4caf50',
      successContrast: 'rgba(black, 0.87)',
      warn: '#ff9800',
      warnContrast: 'white',
      error: '#f44336',
      errorContrast: 'white',
      disabled: 'rgba(0,0,0,.26)',
      ...changes.colors,
    },
  }
}

/** The `theme` plugin, which frame clients ask for the theme as they load. */
export class ThemePlugin extends Plugin {
  /** Fills in what a new theme leaves out. */
  protected getTheme = createTheme
  /** The current theme. */
  protected theme: Theme = this.getTheme()

  constructor() {
    super({ name: 'theme', methods: ['currentTheme'], events: ['themeChanged'] })
  }

  /** Replaces the theme, and emits `themeChanged`. */
  setTheme(theme: ThemeChanges): void {
    this.theme = this.getTheme(theme)
    this.emit('themeChanged', this.theme)
  }

  /** The current theme. */
  async currentTheme(): Promise<Theme> {
    return this.theme
  }
}
