// An input under its title, with a line of help.

import {element, setText, track} from "./dom.js"

export function labelled(model, input, kind = "") {
  const help = element("small", {id: "help"})
  input.id = "input"
  input.setAttribute("aria-describedby", "help")
  track(model, "help", () => setText(help, model.help))
  return element("div", {class: `field ${kind}`}, element("label", {for: "input"}, model.title), input, help)
}
