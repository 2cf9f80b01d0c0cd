import type { Viewport } from './protocol.js'

/** Re:Earth counts a viewport up to this wide as a phone's. */
const MOBILE_WIDTH = 768

/** The host's window, which stands in for a map's viewport. The page's address stays private. */
export function readViewport(): Viewport {
  if (typeof document === 'undefined') return { width: 0, height: 0, isMobile: false, query: {} }
  return { width: innerWidth, height: innerHeight, isMobile: innerWidth <= MOBILE_WIDTH, query: {} }
}

/** Calls `listener` whenever the window is resized, and returns a remover. */
export function watchViewport(listener: (viewport: Viewport) => void): () => void {
  if (typeof document === 'undefined') return () => {}
  const hear = () => listener(readViewport())
  addEventListener('resize', hear)
  return () => removeEventListener('resize', hear)
}
