// Challenge's puzzles, with a tick on those that have been solved.

import {TICK, remember} from "./achievements.js"
import {element, icon, track} from "./dom.js"

const KEY = "domset-solved-puzzles"
const NETWORK = "M6 3a3 3 0 1 0 1.6 5.5l2 4.3A3.5 3.5 0 1 0 14 12.7l2.6-3.8A3 3 0 1 0 15.3 8l-2.6 3.8a3.5 3.5 0 0 0-1.7.2L8.7 7.3A3 3 0 0 0 6 3z"

export function render({model}) {
  function entry(name, title, text) {
    const [badge, line] = [element("span", {class: "badge"}), element("span", {class: "line"}, text)]
    const words = element("span", {}, element("b", {}, title), line)
    return {name, badge, line, button: element("button", {type: "button", onclick: () => model.send_msg(name)}, badge, words)}
  }
  const rungs = model.rungs.map(({name, title, teaches}) => entry(name, title, teaches))
  const own = entry("", "Your network", "")
  const entries = [...rungs, own]
  own.badge.append(icon(NETWORK))

  track(model, "own", () => own.line.replaceChildren(model.own))
  track(model, "current", () => {
    for (const {name, button} of entries) button.setAttribute("aria-current", name === model.current)
  })
  track(model, "solved", () => {
    const solved = remember(KEY, model.solved)
    rungs.forEach(({name, badge}, index) => {
      const tick = element("span", {class: "tick", role: "img", "aria-label": "Solved:"}, icon(TICK))
      badge.replaceChildren(solved.has(name) ? tick : String(index + 1))
    })
  })
  return element("ol", {}, ...entries.map(({button}) => element("li", {}, button)))
}
