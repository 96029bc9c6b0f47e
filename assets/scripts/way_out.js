// A framed view's link to the whole explorer.

import {holdStill} from "./clock.js"
import {element} from "./dom.js"

export function render() {
  // The address follows the view without any event, so it is read when the link is about to be used.
  function aim() {
    link.href = `?${location.search.slice(1).split("&").filter((field) => !field.startsWith("embed=")).join("&")}${location.hash}`
  }
  function leave() {
    holdStill()
    aim()
  }
  const link = element("a", {target: "_blank", rel: "noopener", onpointerdown: leave, onfocus: aim, onclick: leave}, "Open the whole explorer")
  aim()
  return element("p", {class: "help way-out"}, link)
}
