// Saves each file that the server sends.

export function render({model}) {
  model.on("msg:custom", ({name, content}) => saveFile(name, content))
}
