// A button that sends a file in pieces, each when the server asks for it.

import {element, icon, setText} from "./dom.js"

const PIECE_BYTES = 2 ** 22
const ARROW_UP = "M11 16h2V7.8l3.1 3.1 1.4-1.4L12 4 6.5 9.5l1.4 1.4L11 7.8zM5 18h14v2H5z"

export function render({model}) {
  // A turn is one choice of a file, so that an answer about an earlier one is ignored.
  let [file, turn] = [null, 0]
  const text = element("span", {}, model.title)
  const input = element("input", {type: "file", hidden: "", onchange: () => take(input.files[0])})

  function take(chosen) {
    if (!chosen) return
    [file, turn] = [chosen, turn + 1]
    input.value = ""
    send(0)
  }

  function send(start) {
    const [reader, about] = [new FileReader(), {name: file.name, size: file.size, start, turn}]
    reader.onload = () => about.turn === turn && model.send_msg({...about, piece: reader.result.split(",")[1] ?? ""})
    reader.onerror = () => {
      setText(text, model.title)
      model.send_msg(about)
    }
    reader.readAsDataURL(file.slice(start, start + PIECE_BYTES))
  }

  model.on("msg:custom", (answer) => {
    if (answer.turn !== turn) return
    setText(text, answer.start === null ? model.title : `Sending, ${Math.floor((100 * answer.start) / file.size)}%`)
    if (answer.start !== null) send(answer.start)
  })
  const button = element("button", {
    type: "button", class: "plain wide",
    onclick: () => input.click(),
    ondragover: (event) => event.preventDefault(),
    ondrop: (event) => {
      event.preventDefault()
      take(event.dataTransfer.files[0])
    },
  }, icon(ARROW_UP), text)
  return element("div", {}, button, input)
}
