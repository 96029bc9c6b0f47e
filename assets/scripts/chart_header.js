// A chart's title, legend and download button.

export function render({model}) {
  const legend = element("ul", {class: "legend"})
  track(model, "entries", () => legend.replaceChildren(...model.entries.map(keyEntry)))
  const header = element("header")
  track(model, "title", () =>
    header.replaceChildren(element("h2", {}, model.title), csvButton(model.title, () => model.send_msg({}))))
  return element("div", {}, header, legend)
}
