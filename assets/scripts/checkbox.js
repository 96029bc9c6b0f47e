// A setting that is on or off.

import {element, track} from "./dom.js"
import {labelled} from "./field.js"

export function render({model}) {
  const box = element("input", {type: "checkbox", onchange: () => { model.value = box.checked }})
  track(model, "value", () => { box.checked = model.value })
  return labelled(model, box, "ticked")
}
