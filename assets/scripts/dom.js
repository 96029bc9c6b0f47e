// Small helpers for building elements. Strings become text nodes, so names never turn into markup.

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value)
    else node.setAttribute(name, value)
  }
  node.append(...children)
  return node
}

export function icon(path) {
  const namespace = "http://www.w3.org/2000/svg"
  const svg = document.createElementNS(namespace, "svg")
  svg.setAttribute("viewBox", "0 0 24 24")
  svg.setAttribute("aria-hidden", "true")
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", path)
  return svg
}

export function iconButton(name, path, onclick) {
  return element("button", {type: "button", class: "icon", "aria-label": name, title: name, onclick}, icon(path))
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text
}

export const grouped = new Intl.NumberFormat("en-US").format

// Acts at once, and then at most once in each period. The last call is never dropped.
export function throttled(act, milliseconds) {
  let [timer, isOwed] = [null, false]
  return function call() {
    isOwed = timer !== null
    if (isOwed) return
    timer = setTimeout(() => {
      timer = null
      if (isOwed) call()
    }, milliseconds)
    act()
  }
}

// Changes a Bokeh model in this browser only.
export function setLocally(model, values) {
  model.setv(values, {sync: false})
}

// Calls `update` now and whenever one of the component's named parameters changes.
export function track(model, names, update) {
  model.on(names, update)
  update()
}

export function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content]))
  element("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

// The explorer that holds a node, if it shares its page with other content.
export function embeddingOf(node) {
  const {host} = node.getRootNode()
  return node.closest(".embedded") ?? (host && embeddingOf(host))
}

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches
