// A chessboard whose squares are buttons. Tab stops at one of them, and the arrow keys move on from there.

import {element, icon, track} from "./dom.js"

const SIDE = 8
const QUEEN = "M6 19h12v2H6zM6.3 17.8 3 8l4.8 4.4L8.2 5l2.6 6.4L12 3l1.2 8.4L15.8 5l.4 7.4L21 8l-3.3 9.8z"
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1]}

export function render({model}) {
  const squares = Array.from({length: SIDE * SIDE}, (_, node) => {
    const [file, rank] = [node % SIDE, Math.floor(node / SIDE)]
    return element("button", {
      type: "button",
      class: (file + rank) % 2 ? "light" : "dark",
      style: `grid-area: ${SIDE - rank} / ${file + 2}`,
      tabindex: node ? -1 : 0,
      onclick: () => model.send_msg(node),
      onkeydown: (event) => walk(event, file, rank),
    }, icon(QUEEN))
  })

  function walk(event, ...from) {
    if (!(event.key in ARROWS)) return
    event.preventDefault()
    event.stopPropagation()
    const [file, rank] = from.map((place, axis) => Math.min(Math.max(place + ARROWS[event.key][axis], 0), SIDE - 1))
    const next = squares[rank * SIDE + file]
    for (const square of squares) square.tabIndex = square === next ? 0 : -1
    next.focus()
  }

  const label = (text, row, column) => element("span", {style: `grid-area: ${row} / ${column}`, "aria-hidden": true}, text)
  const labels = [..."abcdefgh"].flatMap((file, index) => [label(file, SIDE + 1, index + 2), label(`${index + 1}`, SIDE - index, 1)])
  const board = element("div", {class: "board", role: "group"}, ...squares, ...labels)
  track(model, ["squares", "hinted", "caption"], () => {
    board.setAttribute("aria-label", model.caption)
    model.squares.forEach(([name, look], node) => {
      squares[node].dataset.look = look
      squares[node].setAttribute("aria-label", `${name}, ${look}`)
      squares[node].classList.toggle("hinted", model.hinted.includes(node))
    })
  })
  return element("div", {class: "frame"}, board)
}
