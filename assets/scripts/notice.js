// A message that stays until it is dismissed.

export function render({model}) {
  const text = element("span", {role: "alert"})
  const panel = element("div", {class: "message"}, text, iconButton("Dismiss", CROSS, () => model.send_msg({})))
  track(model, "text", () => {
    panel.hidden = !model.text
    setText(text, model.text)
  })
  return panel
}
