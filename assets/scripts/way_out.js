// A framed view's link to the whole explorer.

import {element} from "./dom.js"

export function render() {
  // The address follows the view without any event, so it is read when the link is about to be used.
  function aim() {
    link.href = `?${location.search.slice(1).split("&").filter((field) => !field.startsWith("embed=")).join("&")}${location.hash}`
  }
  const link = element("a", {target: "_blank", rel: "noopener", onpointerdown: aim, onfocus: aim, onclick: aim}, "Open the whole explorer")
  aim()
  return element("p", {class: "help way-out"}, link)
}
