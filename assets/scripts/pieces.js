// Sends a file in pieces, each when the server asks for it.

const PIECE_BYTES = 2 ** 22

// Returns the function that sends one. `progressed` is told the percentage that has arrived, and null at the end.
export function fileSender(model, progressed) {
  // A turn is one file, so that an answer about an earlier one is ignored.
  let [file, name, turn] = [null, "", 0]

  function send(start) {
    const [reader, about] = [new FileReader(), {name, size: file.size, start, turn}]
    reader.onload = () => about.turn === turn && model.send_msg({...about, piece: reader.result.split(",")[1] ?? ""})
    reader.onerror = () => {
      progressed(null)
      model.send_msg(about)
    }
    reader.readAsDataURL(file.slice(start, start + PIECE_BYTES))
  }

  model.on("msg:custom", (answer) => {
    if (answer.turn !== turn) return
    progressed(answer.start === null ? null : Math.floor((100 * answer.start) / file.size))
    if (answer.start !== null) send(answer.start)
  })
  return (content, title) => {
    [file, name, turn] = [content, title, turn + 1]
    send(0)
  }
}
