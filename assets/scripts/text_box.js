// Text of one line or several.

import {element, track} from "./dom.js"
import {labelled} from "./field.js"

export function render({model}) {
  const settings = {placeholder: model.example, maxlength: model.longest, spellcheck: false, oninput: () => { model.value = box.value }}
  const box = model.rows > 1 ? element("textarea", {rows: model.rows, ...settings}) : element("input", {type: "text", ...settings})
  track(model, "value", () => {
    if (box.value !== model.value) box.value = model.value
  })
  return labelled(model, box)
}
