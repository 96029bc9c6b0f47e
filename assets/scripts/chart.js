// A plot under its title, legend and download button.

import {csvButton, keyEntry} from "./chart_key.js"
import {element, plotFrame, track} from "./dom.js"

export function render({model, view}) {
  const legend = element("ul", {class: "legend"})
  track(model, "entries", () => legend.replaceChildren(...model.entries.map(keyEntry)))
  const [header, frame] = [element("header"), model.plot && plotFrame(model, view)]
  track(model, "title", () => {
    header.replaceChildren(element("h2", {}, model.title), csvButton(model.title, () => model.send_msg({})))
    frame?.setAttribute("aria-label", `Chart: ${model.title}`)
  })
  return frame ? element("div", {class: "whole"}, header, legend, frame) : element("div", {}, header)
}
