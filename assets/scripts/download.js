// Saves each file that the server sends.

export function render({model}) {
  model.on("msg:custom", ({name, content}) => {
    const href = URL.createObjectURL(new Blob([content]))
    element("a", {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  })
}
