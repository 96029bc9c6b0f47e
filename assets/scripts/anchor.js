// Scrolls the box that holds it into view, when the server asks.

// The bar at the top stays in place, and on a phone it has two rows.
const ROOM_FOR_BAR = "84px"

export function render({model, view}) {
  model.on("msg:custom", () => {
    const {host} = view.el.getRootNode()
    if (host.getBoundingClientRect().top >= 0) return
    host.style.scrollMarginTop = ROOM_FOR_BAR
    host.scrollIntoView({block: "start"})
  })
}
