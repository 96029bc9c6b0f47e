// Boxes and text as plain elements, with the components among them. What stays is not moved, so it keeps its focus and scroll position.

export function render({model, el, view}) {
  // Components lay themselves out, and one that is still loading cannot be measured from above.
  Object.defineProperty(view, "layoutable_views", {configurable: true, get: () => []})
  let known = new Map()

  function arrange() {
    const elements = model.get_child("components")
    const components = new Map(model.components.map((each, index) => [each.data.name, elements[index]]))
    const before = known
    known = new Map()

    function elementFor(part) {
      if (typeof part === "string") return components.get(part)
      const {node = document.createElement("div"), look, html} = before.get(part.name) ?? {}
      const newLook = JSON.stringify([part.visible, part.classes, part.styles])
      if (newLook !== look) dress(node, part)
      if (part.children) fill(node, part.children.map(elementFor).filter(Boolean))
      // The server wrote this HTML, with all that came from a user escaped.
      else if (part.html !== html) node.innerHTML = part.html
      known.set(part.name, {node, look: newLook, html: part.html})
      return node
    }

    fill(el, [elementFor(JSON.parse(model.outline))])
  }

  model.on("outline", arrange)
  // Listening for the list itself would miss a component that comes while an earlier one is still being built.
  view.on_child_render("components", () => {
    arrange()
    view.render_children()
  })
  arrange()
}

function dress(node, {visible, classes, styles, children}) {
  node.hidden = !visible
  node.className = `${children ? "box" : "markup"} ${classes}`
  node.style.cssText = Object.entries(styles).map(([name, value]) => `${name}: ${value}`).join("; ")
}

function fill(node, children) {
  for (const child of Array.from(node.children)) if (!children.includes(child)) child.remove()
  children.forEach((child, index) => {
    if (node.children[index] !== child) node.insertBefore(child, node.children[index] ?? null)
  })
}
