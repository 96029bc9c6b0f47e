// Bokeh's widgets lack the roles, names and states that screen readers need, so they are added as the widgets appear.

const isActive = (button) => button.classList.contains("bk-active")
const headingIn = (node) => node.shadowRoot ? [...node.shadowRoot.children].map(headingIn).find(Boolean) : node.querySelector("h2, h3")?.textContent

// The class of a widget, or null for any; the elements in its shadow root, or null for itself; and their attributes.
const RULES = [
  ["toggle", "button", (button) => ({"aria-pressed": isActive(button)})],
  ["tablist", ".bk-btn-group", () => ({role: "tablist", "aria-label": "Views"})],
  ["tablist", "button", (button) => ({role: "tab", "aria-selected": isActive(button)})],
  ["checkbox", "input", (box) => {
    box.nextSibling.onclick = () => box.click()
    return {"aria-label": box.nextSibling.textContent}
  }],
  ["progress", "progress", () => ({"aria-label": "Progress"})],
  ["domains", null, (list) => ({role: "navigation", "aria-label": headingIn(list)})],
  [null, ".tabulator-cell", () => ({tabindex: -1})],
  // A grid may hold nothing that takes the focus but its rows and cells.
  [null, ".tabulator-tableholder", (holder) => {
    holder.removeAttribute("tabindex")
    return {}
  }],
  [null, ".tabulator-sortable, .tabulator-row", (part) => {
    part.onkeydown = (event) => {
      const neighbour = {ArrowDown: part.nextElementSibling, ArrowUp: part.previousElementSibling}[event.key]
      if (!neighbour && event.key !== "Enter" && event.key !== " ") return
      event.preventDefault()
      event.stopPropagation()
      if (neighbour) return neighbour.focus()
      const target = part.querySelector("[tabulator-field=Node]") ?? part
      target.click()
      part.focus()
    }
    return {tabindex: 0}
  }],
  [null, ".dialog-container", (dialog) => ({"aria-label": [...dialog.lastChild.children].map(headingIn).find(Boolean)})],
]

let lastFocused = null

function describe(root) {
  for (const [widget, selector, attributesOf] of RULES) {
    if (widget && !root.host.classList.contains(widget)) continue
    for (const node of selector ? root.querySelectorAll(selector) : [root.host]) {
      for (const [name, value] of Object.entries(attributesOf(node))) node.setAttribute(name, value)
    }
  }
}

// Bokeh draws a button anew at any change, and the focus would be lost with the old one.
function keepFocus(root) {
  let place = -1
  root.addEventListener("focusin", ({target}) => {
    place = [...root.querySelectorAll("button")].indexOf(target)
    if (place >= 0) lastFocused = target
  })
  root.addEventListener("focusout", ({target}) => queueMicrotask(() => {
    if (!target.isConnected) root.querySelectorAll("button")[place]?.focus()
  }))
}

// Tabulator takes its rows out to refill them, which drops the focus. Returns what to call once they are back.
function keepRowFocus(root) {
  let place = -1
  const rows = () => [...root.querySelectorAll(".tabulator-row")]
  root.addEventListener("focusin", ({target}) => {
    place = rows().indexOf(target)
  })
  // If the rows are there and the focus has not come back by then, it was the user who moved it.
  root.addEventListener("focusout", () => setTimeout(() => {
    if (!root.activeElement && rows().length) place = -1
  }))
  return () => {
    if (place >= 0 && document.activeElement === document.body) rows()[place]?.focus()
  }
}

// Panel's dialog looks for the focus in the document, and so neither holds it nor hears Escape inside a shadow root.
function holdFocus(dialog) {
  const {host} = dialog.getRootNode()
  const isOpen = dialog.style.display !== "none"
  if (isOpen === Boolean(dialog.onkeydown)) return
  const closeOnEscape = ({key}) => {
    if (key === "Escape") dialog.querySelector(".pnx-dialog-close").click()
  }
  dialog.onkeydown = isOpen ? closeOnEscape : null
  for (const other of host.parentNode.querySelectorAll(".bar, .desk")) other.inert = isOpen
  if (isOpen) dialog.opener = lastFocused
  const next = isOpen ? dialog : dialog.opener
  next?.focus()
}

// An observer sees nothing inside a shadow root, so each is found and observed in turn. Returns the way to stop.
export function describeWidgetsIn(page) {
  // For each root, what gives a row its focus back.
  const known = new WeakMap()
  const observer = new MutationObserver((changes) => new Set(changes.map(({target}) => target.getRootNode())).forEach(visit))
  function visit(root) {
    if (!root.host) return
    if (!known.has(root)) {
      known.set(root, keepRowFocus(root))
      observer.observe(root, {childList: true, subtree: true, attributeFilter: ["class", "aria-hidden"]})
      keepFocus(root)
    }
    for (const {shadowRoot} of root.querySelectorAll("div")) if (shadowRoot && !known.has(shadowRoot)) visit(shadowRoot)
    describe(root)
    known.get(root)()
    root.querySelectorAll(".dialog-container").forEach(holdFocus)
  }
  visit(page)
  return () => observer.disconnect()
}
