// Opens and closes a modal dialog.

export function render({model}) {
  const dialog = element("dialog", {"aria-label": model.title, onclose: () => { model.open = false }},
    element("header", {}, element("h2", {}, model.title), iconButton("Close", CROSS, () => dialog.close())),
    model.get_child("content"))
  const follow = () => {
    if (model.open && !dialog.open && dialog.isConnected) dialog.showModal()
    else if (!model.open) dialog.close()
  }
  model.on(["open", "after_render"], follow)
  return dialog
}
