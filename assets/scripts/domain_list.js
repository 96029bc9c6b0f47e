// Domains as a list of buttons: the trail down to the selected one, or the largest with a bar for their size.

import {element, grouped, setText, track} from "./dom.js"

export function render({model}) {
  const heading = element("h3")
  const list = element("ol", {class: model.is_trail ? "trail" : "ranking"})
  const section = element("nav", {}, heading, list)

  function row({domain, name, level, size, isCurrent}, largest) {
    const nodes = `${grouped(size)} ${size === 1 ? "node" : "nodes"}`
    const button = element("button", {
      type: "button",
      title: name,
      "aria-label": level === null ? `${name}, ${nodes}` : `${name}, level ${level}, ${nodes}`,
      "aria-current": isCurrent,
      style: `--share: ${(100 * size) / largest}%`,
      onclick: () => model.send_msg({domain}),
    }, element("span", {class: "name"}, name), element("span", {class: "size"}, grouped(size)))
    if (level !== null) button.prepend(element("span", {class: "level", title: `Level ${level}`}, String(level)))
    return element("li", {}, button)
  }

  track(model, ["title", "entries"], () => {
    const hadFocus = list.matches(":focus-within")
    const largest = Math.max(...model.entries.map(({size}) => size), 1)
    setText(heading, model.title)
    section.setAttribute("aria-label", model.title)
    section.hidden = !model.entries.length
    list.replaceChildren(...model.entries.map((entry) => row(entry, largest)))
    // The pressed button has gone, and a keyboard must be able to go on from here.
    if (hadFocus) (list.querySelector("[aria-current=true]") ?? list.querySelector("button"))?.focus()
  })
  return section
}
