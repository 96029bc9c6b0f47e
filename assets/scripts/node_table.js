// One page of the node table. The server sorts and pages, so it works at any size.

export function render({model}) {
  const table = element("table", {"aria-label": "Nodes"})
  const place = element("span", {class: "help"})
  const turn = (name, path, by) => iconButton(name, path, () => model.send_msg({turn: by}))
  const pager = element("footer", {}, place,
    turn("Previous page", "M15.4 7.4 14 6l-6 6 6 6 1.4-1.4-4.6-4.6z", -1),
    turn("Next page", "M8.6 7.4 10 6l6 6-6 6-1.4-1.4 4.6-4.6z", 1))
  const cellButton = (text, key, message) =>
    element("button", {type: "button", title: text, "data-key": key, onclick: () => model.send_msg(message)}, text)

  track(model, "page", () => {
    const {columns = [], rows = [], sortedBy, isFalling, selected, position = ""} = model.page
    const focused = table.getRootNode().activeElement?.dataset.key
    const heading = (column) => element("th",
      column === sortedBy ? {scope: "col", "aria-sort": isFalling ? "descending" : "ascending"} : {scope: "col"},
      cellButton(column, column, {sort: column}))
    const row = ([node, name, ...cells]) => element("tr", node === selected ? {"aria-current": "true"} : {},
      element("td", {}, cellButton(name, node, {select: node})), ...cells.map((cell) => element("td", {}, cell)))
    table.replaceChildren(
      element("thead", {}, element("tr", {}, ...columns.map(heading))), element("tbody", {}, ...rows.map(row)))
    table.querySelector(`[data-key="${focused}"]`)?.focus()
    setText(place, position)
  })
  return element("div", {class: "whole"}, element("div", {class: "rows"}, table), pager)
}
