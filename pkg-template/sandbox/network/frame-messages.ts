// What the host and a script's fetching frame say to each other.
import type { Incoming, Outgoing } from './exchange.js'

/** A message to the frame. */
export type ToFetcher =
  { type: 'fetch'; id: number; request: Outgoing; maxSize: number } | { type: 'abort'; id: number }

/** A message from the frame, in which only our own code runs. */
export type FromFetcher =
  | { type: 'ready' }
  | { type: 'answer'; id: number; incoming: Incoming }
  | { type: 'failure'; id: number; message: string; isTooLarge: boolean }
