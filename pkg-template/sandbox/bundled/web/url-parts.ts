/** The parts of a URL that can be set. */
export const URL_PARTS = [
  'href',
  'protocol',
  'username',
  'password',
  'host',
  'hostname',
  'port',
  'pathname',
  'search',
  'hash',
] as const

/** One of them. */
export type UrlPart = (typeof URL_PARTS)[number]

/** A parsed URL. */
export type UrlParts = Record<UrlPart | 'origin', string>
