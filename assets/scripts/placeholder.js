// Stands in for an embedded explorer until Python has built one for this browser.

import {element} from "./dom.js"

export function render({model, view}) {
  view.root.ready.then(() => setTimeout(() => model.send_msg("shown")))
  return element("p", {}, model.text)
}
