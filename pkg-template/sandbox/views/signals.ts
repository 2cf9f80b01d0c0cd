/** The key that tells a view's own signals from its plugin's messages. */
export const SIGNAL = 'mortise:view'

/** What a view says about itself. */
export type Signal =
  /** The size of its content. */
  | { [SIGNAL]: 'size'; width: number; height: number }
  /** Escape was pressed in it. */
  | { [SIGNAL]: 'escape' }
  /** Bound keys were pressed in it. */
  | { [SIGNAL]: 'keys'; keys: string }
  /** Its markup has been read, and it has a listener for messages. */
  | { [SIGNAL]: 'listening' }
  /** Nothing caught an error or a rejection. `line` is in its markup, or 0. */
  | { [SIGNAL]: 'error'; text: string; line: number }

/** What the host tells a view: the keys that it is to forward. */
export type BoundKeys = { [SIGNAL]: 'bound'; bound: string[] }

/** The most characters of a view's error that are reported. */
export const MAX_ERROR_LENGTH = 2000
