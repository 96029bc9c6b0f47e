// The rules of the story's methods, with those at work in the step on show lit, and the button that shows them.

import {followClock} from "./clock.js"
import {element} from "./dom.js"

export function ruleList(model) {
  const list = element("div", {class: "rules", hidden: ""})
  const button = element("button", {type: "button", class: "plain", "aria-expanded": false, hidden: "", onclick: toggle}, "Rules")
  let [listed, items] = [null, []]

  function toggle() {
    list.hidden = !list.hidden
    button.setAttribute("aria-expanded", !list.hidden)
  }

  followClock(model, ({methods = []}, step) => {
    button.hidden = !methods.length
    if (methods !== listed) {
      listed = methods
      items = methods.map(({rules}) => rules.map(([name, text]) => element("li", {}, element("b", {}, `${name}: `), text)))
      list.replaceChildren(...methods.map(({title}, method) => element("div", {},
        methods.length > 1 ? element("b", {}, title) : "", element("ul", {"aria-label": `Rules of ${title}`}, ...items[method]))))
    }
    methods.forEach(({atWork}, method) => items[method].forEach((item, rule) => {
      item.setAttribute("aria-current", atWork[step].includes(rule) && "step")
    }))
  })
  return {button, list}
}
