// A choice among entries, which may stand in groups.

import {element, track} from "./dom.js"
import {labelled} from "./field.js"

export function render({model}) {
  const menu = element("select", {onchange: () => { model.value = menu.value }})
  track(model, "groups", () => {
    menu.replaceChildren(...model.groups.flatMap(([label, entries]) => {
      const options = entries.map(([value, title]) => element("option", {value}, title))
      return label ? element("optgroup", {label}, ...options) : options
    }))
    menu.value = model.value
  })
  model.on("value", () => { menu.value = model.value })
  return labelled(model, menu)
}
