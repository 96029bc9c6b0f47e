// Holds its children in order. Those that stay are not moved, so they keep their focus and scroll position.

export function render({model, el, view}) {
  // Components lay themselves out, and one that is still loading cannot be measured from above.
  Object.defineProperty(view, "layoutable_views", {
    configurable: true,
    get: () => view.child_views.filter((child) => child.is_managed),
  })
  track(model, "visible", () => view.el.toggleAttribute("hidden", !model.visible))

  function arrange() {
    const children = model.get_child("objects").filter(Boolean)
    for (const child of [...el.children]) if (!children.includes(child)) child.remove()
    children.forEach((child, index) => {
      if (el.children[index] !== child) el.insertBefore(child, el.children[index] ?? null)
    })
  }
  model.on("objects", arrange)
  arrange()
}
