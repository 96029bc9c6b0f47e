// A table's first rows, with the columns of the links' ends marked. A click anywhere in a column chooses it.

import {element, track} from "./dom.js"

export function render({model}) {
  const table = element("table", {"aria-label": "The first rows"})
  const hint = element("p")
  const cell = (tag, column, content) =>
    element(tag, {"data-column": column, onclick: () => model.send_msg(column)}, content)

  const mark = () => {
    for (const each of table.querySelectorAll("[data-column]")) {
      const isChosen = model.chosen.includes(Number(each.dataset.column))
      each.classList.toggle("chosen", isChosen)
      each.querySelector("button")?.setAttribute("aria-pressed", isChosen)
    }
    hint.textContent = [
      "Click the two columns that hold the ends of the links.",
      "Click the column that holds the other end.",
      "The marked columns hold the ends of the links. Click others to change them.",
    ][model.chosen.length]
  }

  // Marking alone keeps the buttons, and with them the focus.
  model.on("chosen", mark)
  track(model, ["rows", "has_header"], () => {
    const columns = [...Array(Math.max(0, ...model.rows.map((row) => row.length))).keys()]
    const buttons = columns.map((column) => cell("th", column, element("button", {type: "button"}, `Column ${column + 1}`)))
    const rows = model.rows.map((row, index) =>
      element("tr", {class: model.has_header && index === 0 ? "titles" : ""},
        ...columns.map((column) => cell("td", column, row[column] ?? ""))))
    table.replaceChildren(element("tr", {}, ...buttons), ...rows)
    mark()
  })
  return element("div", {}, element("div", {class: "rows"}, table), hint)
}
