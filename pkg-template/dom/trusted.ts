// Lets the package's own markup and script addresses through on a page that enforces Trusted Types.

interface Policy {
  createHTML(markup: string): string
  createScriptURL(url: string): string
}

/** The browser's `trustedTypes`, which TypeScript's library does not describe. */
export interface PolicyFactory {
  createPolicy<Rules>(name: string, rules: Rules): Rules
}

const UNCHANGED: Policy = { createHTML: (markup) => markup, createScriptURL: (url) => url }

let policy: Policy | undefined

function createPolicy(): Policy {
  const { trustedTypes } = globalThis as { trustedTypes?: PolicyFactory }
  try {
    return trustedTypes?.createPolicy('mortise', UNCHANGED) ?? UNCHANGED
  } catch {
    // The page does not list the name. Plain text still serves if it has a default policy, or enforces none.
    return UNCHANGED
  }
}

/** Markup for the `srcdoc` of a sandboxed frame, never for the page itself. Typed as the text it stands for. */
export function trustedHtml(markup: string): string {
  return (policy ??= createPolicy()).createHTML(markup)
}

/** The address of a worker's script, which the caller has checked. Typed as the text it stands for. */
export function trustedScriptUrl(url: string): string {
  return (policy ??= createPolicy()).createScriptURL(url)
}
