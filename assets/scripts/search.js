// Sends a name on Enter.

export function render({model}) {
  const field = element("input", {
    type: "text", placeholder: model.prompt, "aria-label": model.prompt, enterkeyhint: "search",
    onkeydown: (event) => event.key === "Enter" && field.value.trim() && model.send_msg(field.value),
  })
  return field
}
