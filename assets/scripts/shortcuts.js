// Keys that work anywhere in the page go to the player in sight, unless the control that has the focus uses them itself.

import {embeddingOf} from "./dom.js"

const KEEPS_ARROWS = "input:not([data-scrubber]), textarea, select, [role=combobox], [role=menu], [role=menuitem], [role=tab]"
const KEEPS_SPACE = "input:not([type=range]), textarea, select, button, a, summary, [role=combobox], [role=menuitem], [role=button]"

// `play` is the player's button, and `commands` has a function for each key.
export function followShortcuts(model, play, isReady, commands) {
  function press(event) {
    const path = event.composedPath()
    const isTaken = path[0].closest?.(event.key === " " ? KEEPS_SPACE : KEEPS_ARROWS) || path.some((node) => node.role === "dialog")
    const isElsewhere = embeddingOf(play) && !path.includes(embeddingOf(play))
    if (!commands[event.key] || isTaken || isElsewhere || !play.offsetParent || !isReady() || event.altKey || event.metaKey || event.ctrlKey) return
    event.preventDefault()
    commands[event.key]()
  }
  window.addEventListener("keydown", press)
  model.on("remove", () => window.removeEventListener("keydown", press))
}
