// A number field with a slider over a list of stops. It reports the stops on the way, and the value on release or Enter.

import {element, throttled, track} from "./dom.js"

const MILLISECONDS_BETWEEN_STOPS = 50

export function render({model}) {
  const {stops} = model
  let isDragging = false
  const report = throttled(() => {
    if (isDragging && model.heard === model.dragged) model.dragged = stops[slider.value]
  }, MILLISECONDS_BETWEEN_STOPS)
  model.on("heard", () => stops[slider.value] !== model.dragged && report())
  const field = element("input", {
    id: "field", type: "text", inputmode: "decimal", autocomplete: "off", "aria-describedby": "help",
    onchange: () => { model.value = field.value.trim() },
  })
  const slider = element("input", {
    type: "range", min: 0, max: stops.length - 1, "aria-label": model.title, "aria-describedby": "help",
    oninput: () => {
      field.value = stops[slider.value]
      slider.setAttribute("aria-valuetext", field.value)
      isDragging = true
      report()
    },
    onchange: () => {
      isDragging = false
      // Both may reach the server at once, in any order, so they have to agree.
      model.dragged = stops[slider.value]
      model.value = field.value
    },
  })
  slider.hidden = !stops.length
  track(model, "value", () => {
    if (isDragging && slider.matches(":active")) return
    const distances = stops.map((stop) => Math.abs(stop - Number(model.value)))
    field.value = model.value
    slider.value = Math.max(distances.indexOf(Math.min(...distances)), 0)
    slider.setAttribute("aria-valuetext", model.value)
  })
  return element("div", {class: "number"},
    element("label", {for: "field"}, model.title), field, slider, element("small", {id: "help"}, model.help))
}
