import { html, type Child } from '../dom/build.js'

const keyOf = (node: Node) => (node instanceof Element ? node.getAttribute('data-key') : null)

/**
 * Makes the children of `parent` equal to `wanted`, keeping the nodes that it can, so that focus, selected
 * text and scroll positions outlive a redraw. Nodes are matched by `data-key`, or else by order.
 */
export function patch(parent: Element, ...wanted: Child[]): void {
  reconcile(parent, [...html('div', {}, ...wanted).childNodes])
}

function reconcile(parent: Element, wanted: ChildNode[]): void {
  const unused = new Set(parent.childNodes)
  const nodes = wanted.map((model) => {
    for (const node of unused) {
      if (node.nodeName !== model.nodeName || keyOf(node) !== keyOf(model)) continue
      unused.delete(node)
      update(node, model)
      return node
    }
    return model
  })
  for (const node of unused) node.remove()
  let next = parent.firstChild
  for (const node of nodes) {
    if (node === next) next = node.nextSibling
    else parent.insertBefore(node, next)
  }
}

function update(node: ChildNode, model: ChildNode): void {
  if (node.isEqualNode(model)) return
  if (node instanceof Element && model instanceof Element) {
    for (const name of node.getAttributeNames()) if (!model.hasAttribute(name)) node.removeAttribute(name)
    for (const { name, value } of model.attributes) node.setAttribute(name, value)
    reconcile(node, [...model.childNodes])
  } else {
    node.nodeValue = model.nodeValue
  }
}
