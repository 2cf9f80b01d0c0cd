/** What a script may say about a view. It comes from the script, so any field may hold anything. */
export type ViewOptions = Partial<
  Record<
    'width' | 'height' | 'visible' | 'extended' | 'background' | 'clickBgToClose' | 'position' | 'offset',
    unknown
  >
>

/** What surrounds a frame in the page. */
export interface Shell {
  /** What the host places. */
  readonly element: HTMLElement
  /** Called once the host has placed it, and whenever the options change. */
  update(options: ViewOptions): void
  /** Takes the frame in. */
  hold(frame: HTMLIFrameElement): void
  remove(): void
}
