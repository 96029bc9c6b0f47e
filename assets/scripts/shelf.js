// The lessons as cards, each with its picture and whether it is done. The first that is not stands out.

import {TICK, remember} from "./achievements.js"
import {element, icon, track} from "./dom.js"

const KEY = "domset-finished-lessons"

export function render({model}) {
  const cards = model.lessons.map(({title, summary, steps}, index) => {
    const cover = element("div", {class: "cover"})
    const done = element("span", {class: "done"}, icon(TICK), "Done")
    const button = element("button", {type: "button", onclick: () => model.send_msg(index)}, `Open lesson ${index + 1}`)
    const foot = element("div", {class: "foot"}, button, element("span", {}, steps === 1 ? "1 step" : `${steps} steps`), done)
    const words = element("div", {class: "words"}, element("h2", {}, `${index + 1}. ${title}`), element("p", {}, summary), foot)
    return {title, cover, done, button, item: element("li", {}, cover, words)}
  })
  const shelf = element("ol", {}, ...cards.map(({item}) => item))

  track(model, "covers", () => model.covers.forEach(({svg, description}, index) => {
    const {cover} = cards[index]
    if (cover.hasChildNodes()) return
    if (!svg) return cover.append(element("p", {}, description))
    cover.innerHTML = svg // numbers and colours only: no text of a lesson is in it
    cover.setAttribute("role", "img")
    cover.setAttribute("aria-label", description)
  }))
  track(model, "tints", () => model.tints.forEach((tint, index) => shelf.style.setProperty(`--tint-${index}`, tint)))
  track(model, "finished", () => {
    const finished = remember(KEY, model.finished)
    const next = cards.find(({title}) => !finished.has(title))
    for (const card of cards) {
      card.done.hidden = !finished.has(card.title)
      card.button.className = card === next ? "primary" : "plain"
    }
  })
  return shelf
}
