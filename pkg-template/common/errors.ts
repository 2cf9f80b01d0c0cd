const CODES = [
  'TIMEOUT',
  'CANCELED',
  'NOT_REGISTERED',
  'ALREADY_REGISTERED',
  'NOT_EXPOSED',
  'NOT_ACTIVE',
  'DEACTIVATED',
  'DENIED',
  'ACTIVATION_FAILED',
  'DEPENDENCY_CYCLE',
  'CALL_CYCLE',
  'CONNECT_FAILED',
  'DISCONNECTED',
  'UNRESPONSIVE',
  'UNSAFE_URL',
  'NOT_ISOLATED',
  'BAD_MESSAGE',
  'LIMIT_EXCEEDED',
  'NOT_CLONEABLE',
  'INVALID_ARGUMENT',
  'LISTENER_FAILED',
  'HOOK_FAILED',
  'CALLER_IN_DOUBT',
  'DISPOSED',
  'PLUGIN_ERROR',
] as const

/** The stable name of a kind of failure. */
export type ErrorCode = (typeof CODES)[number]

/** The Remix engine's texts. Its clients pass on nothing else, and put words of their own in front. */
const LEGACY_TEXTS: [RegExp, ErrorCode][] = [
  [/^(Error from IDE : )*\[TIMEOUT\] /, 'TIMEOUT'],
  [/^(Error from IDE : )*\[CANCEL\] /, 'CANCELED'],
  [/ is not registered$|not registered yet$|not registered in the engine yet\.$/, 'NOT_REGISTERED'],
  [/ is already register\.$/, 'ALREADY_REGISTERED'],
  [/ is not exposed\. Here is the list|^Endpoint \S+ not present$/, 'NOT_EXPOSED'],
  [/" is currently deactivated\. | is not activated$/, 'NOT_ACTIVE'],
  [/ has no right to (de)?activate plugin | is not activated yet$/, 'DENIED'],
]

/** An error with a stable code. */
export function failure(code: ErrorCode, message: string, cause?: unknown): Error & { code: ErrorCode } {
  return Object.assign(new Error(message, cause === undefined ? undefined : { cause }), { code })
}

/** Any thrown value in words. */
export function describe(reason: unknown): string {
  try {
    const message = (reason as { message?: unknown } | undefined)?.message
    return typeof message === 'string' ? message : String(reason)
  } catch {
    return 'an error that cannot be shown'
  }
}

/** The code of a rejection, be it an error or a legacy string. What a plugin itself threw is `PLUGIN_ERROR`. */
export function errorCode(reason: unknown): ErrorCode {
  try {
    const code = (reason as { code?: ErrorCode } | undefined)?.code
    if (code && CODES.includes(code)) return code
  } catch {
    return 'PLUGIN_ERROR'
  }
  const text = describe(reason)
  return LEGACY_TEXTS.find(([pattern]) => pattern.test(text))?.[1] ?? 'PLUGIN_ERROR'
}
