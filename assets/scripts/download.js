// Asks the server for a file piece by piece, and saves it.

import {element, saveFile, setText} from "./dom.js"

const QUIET_MILLISECONDS = 1000

// Returns the element that says how far a slow file has come.
export function receiveFiles(model) {
  const note = element("div", {class: "note"})
  const files = new Map()
  model.on("msg:custom", ({turn, piece, name, size}) => {
    if (name) files.set(turn, {name, size, pieces: [], received: 0, began: performance.now()})
    const file = files.get(turn)
    if (!file) return
    file.pieces.push(piece)
    file.received += piece.byteLength
    if (file.received < file.size) {
      model.send_msg({turn})
      if (performance.now() - file.began < QUIET_MILLISECONDS) return
      setText(note, `Saving ${file.name}, ${Math.floor((100 * file.received) / file.size)}%`)
    } else {
      files.delete(turn)
      setText(note, "")
      saveFile(file.name, new Blob(file.pieces))
    }
  })
  return note
}
