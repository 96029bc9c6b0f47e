// A number field with a slider over a list of stops. The value is sent on release or on Enter.

export function render({model}) {
  const {stops} = model
  let dragging = null
  const field = element("input", {
    id: "field", type: "text", inputmode: "decimal", autocomplete: "off", "aria-describedby": "help",
    onchange: () => { model.value = field.value.trim() },
  })
  const slider = element("input", {
    type: "range", min: 0, max: stops.length - 1, "aria-label": model.title, "aria-describedby": "help",
    oninput: () => {
      field.value = stops[slider.value]
      slider.setAttribute("aria-valuetext", field.value)
      dragging ??= setTimeout(() => {
        dragging = null
        if (field.value !== model.value) model.dragged = Number(field.value)
      }, 120)
    },
    onchange: () => { model.value = field.value },
  })
  slider.hidden = !stops.length
  track(model, "value", () => {
    const distances = stops.map((stop) => Math.abs(stop - Number(model.value)))
    field.value = model.value
    slider.value = Math.max(distances.indexOf(Math.min(...distances)), 0)
    slider.setAttribute("aria-valuetext", model.value)
  })
  return element("div", {class: "number"},
    element("label", {for: "field"}, model.title), field, slider, element("small", {id: "help"}, model.help))
}
