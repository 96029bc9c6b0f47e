// A message that stays until it is dismissed.

export function render({model}) {
  const text = element("span", {role: "alert"})
  const cross = "m6.4 5 5.6 5.6L17.6 5 19 6.4 13.4 12l5.6 5.6-1.4 1.4-5.6-5.6L6.4 19 5 17.6l5.6-5.6L5 6.4z"
  const panel = element("div", {class: "message"}, text, iconButton("Dismiss", cross, () => model.send_msg({})))
  track(model, "text", () => {
    panel.hidden = !model.text
    setText(text, model.text)
  })
  return panel
}
