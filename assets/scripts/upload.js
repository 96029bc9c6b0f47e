// A button that sends a file.

import {element, icon, setText} from "./dom.js"
import {fileSender} from "./pieces.js"

const ARROW_UP = "M11 16h2V7.8l3.1 3.1 1.4-1.4L12 4 6.5 9.5l1.4 1.4L11 7.8zM5 18h14v2H5z"

export function render({model}) {
  const text = element("span", {}, model.title)
  const input = element("input", {type: "file", hidden: "", onchange: () => take(input.files[0])})
  const send = fileSender(model, (percent) => setText(text, percent === null ? model.title : `Sending, ${percent}%`))

  function take(chosen) {
    if (!chosen) return
    send(chosen, chosen.name)
    input.value = ""
  }

  const button = element("button", {
    type: "button", class: "plain wide",
    onclick: () => input.click(),
    ondragover: (event) => event.preventDefault(),
    ondrop: (event) => {
      event.preventDefault()
      take(event.dataTransfer.files[0])
    },
  }, icon(ARROW_UP), text)
  return element("div", {}, button, input)
}
