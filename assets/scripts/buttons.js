// A row of buttons. Each is kept while its label stays, so that it keeps the focus.

export function render({model}) {
  const row = element("div", {class: "row"})
  const made = new Map()
  track(model, ["labels", "pressed", "disabled", "primary"], () => {
    for (const label of model.labels) {
      if (!made.has(label)) made.set(label, element("button", {type: "button", onclick: () => model.send_msg(label)}, label))
      const button = made.get(label)
      button.className = label === model.primary ? "primary" : model.kind
      button.disabled = model.disabled.includes(label)
      if (model.pressed.includes(label)) button.setAttribute("aria-pressed", true)
      else button.removeAttribute("aria-pressed")
    }
    const buttons = model.labels.map((label) => made.get(label))
    if (String(model.labels) !== String([...row.children].map((each) => each.textContent))) row.replaceChildren(...buttons)
  })
  return row
}
