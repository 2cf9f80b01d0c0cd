import { failure } from '../common/errors.js'
import type { Engine } from '../host/internal.js'
import { InspectorElement } from './element.js'

export type { InspectorElement }
export type { Trace, TraceEvent } from './trace.js'

const TAG = 'mortise-inspector'

declare global {
  interface HTMLElementTagNameMap {
    [TAG]: InspectorElement
  }
}

if (typeof customElements !== 'undefined' && !customElements.get(TAG)) {
  customElements.define(TAG, InspectorElement)
}

/** Appends a live view of `engine` to `parent` (by default the body). Remove the element to stop it. */
export function mountInspector(engine: Engine, parent?: ParentNode): InspectorElement {
  if (typeof document === 'undefined') {
    throw failure('INVALID_ARGUMENT', 'The inspector needs a document: mount it in a page.')
  }
  if (!engine) throw failure('INVALID_ARGUMENT', 'The inspector needs an Engine as its first argument.')
  const target = parent === undefined ? document.body : parent
  if (typeof target?.append !== 'function') {
    throw failure('INVALID_ARGUMENT', `The inspector needs an element to mount in, but got ${target}.`)
  }
  const inspector = document.createElement(TAG)
  inspector.engine = engine
  target.append(inspector)
  return inspector
}
