/** The key that tells a view's own signals from its plugin's messages. */
export const SIGNAL = 'mortise:view'

/** What a view says about itself: the size of its content, or that Escape or bound keys were pressed in it. */
export type Signal =
  | { [SIGNAL]: 'size'; width: number; height: number }
  | { [SIGNAL]: 'escape' }
  | { [SIGNAL]: 'keys'; keys: string }

/** What the host tells a view: the keys that it is to forward. */
export type BoundKeys = { [SIGNAL]: 'bound'; bound: string[] }
