// A progress bar with Cancel. The style sheet holds it back for the first 0.3 s.

export function render({model}) {
  const stage = element("span")
  const bar = element("progress", {max: 1, "aria-label": "Progress"})
  const cancel = element("button", {type: "button", onclick: () => model.send_msg({})}, "Cancel")
  const panel = element("div", {class: "activity"}, stage, bar, cancel)
  track(model, ["stage", "share", "keeps_best"], () => {
    panel.hidden = !model.stage
    setText(stage, `${model.stage}…`)
    setText(cancel, model.keeps_best ? "Cancel and keep the best" : "Cancel")
    if (model.share > 0) bar.value = model.share
    else bar.removeAttribute("value")
  })
  return panel
}
