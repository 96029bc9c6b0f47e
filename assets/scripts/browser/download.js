// Asks the server for a file piece by piece, and saves it. An upload comes back the same way, to be kept.

import {element, saveFile, setText} from "../dom.js"

const QUIET_MILLISECONDS = 1000

// Returns the element that says how far a slow file has come.
export function receiveFiles(model, keep) {
  const note = element("div", {class: "note"})
  const files = new Map()
  model.on("msg:custom", ({download, piece, name, size, isUpload}) => {
    if (name) files.set(download, {name, size, isUpload, pieces: [], received: 0, began: performance.now()})
    const file = files.get(download)
    if (!file) return
    file.pieces.push(piece)
    file.received += piece.byteLength
    if (file.received < file.size) {
      model.send_msg({download})
      if (file.isUpload || performance.now() - file.began < QUIET_MILLISECONDS) return
      setText(note, `Saving ${file.name}, ${Math.floor((100 * file.received) / file.size)}%`)
      return
    }
    files.delete(download)
    if (file.isUpload) return keep(file.name, new Blob(file.pieces))
    setText(note, "")
    saveFile(file.name, new Blob(file.pieces))
  })
  return note
}
