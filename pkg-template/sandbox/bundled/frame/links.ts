// A `srcdoc` frame resolves `#section` against the host's address, so following it would leave the view.
// A `<base>` would mend that, but break every address such as `//cdn.example.com/library.js`.

/** The `#section` that a click leads to in this document, if any. */
function fragmentOf(click: MouseEvent): string | undefined {
  const link = click
    .composedPath()
    .find((node) => node instanceof Element && node.matches('a[href], area[href]'))
  if (!(link instanceof Element) || !['', '_self'].includes(link.getAttribute('target') ?? ''))
    return undefined
  const address = link.getAttribute('href')?.trim()
  return address?.startsWith('#') ? address : undefined
}

function follow(click: MouseEvent): void {
  const fragment = fragmentOf(click)
  if (fragment === undefined || click.defaultPrevented) return
  click.preventDefault()
  // Not `assign`, which would add a step to the host's Back button.
  location.replace(`about:srcdoc${fragment}`)
}

/** Makes links to a section work. It acts after the plugin's own listeners, wherever the click stops. */
export function keepLinksInside(): void {
  function watch(click: MouseEvent): void {
    if (fragmentOf(click) === undefined) return
    const watching = new AbortController()
    for (const node of click.composedPath()) {
      const followIfLast = (event: Event) => {
        if (event === click && (click.cancelBubble || node === window)) follow(click)
      }
      node.addEventListener('click', followIfLast, { signal: watching.signal })
    }
    setTimeout(() => watching.abort())
  }
  addEventListener('click', watch, true)
}
