// Moving over a picture's nodes with the keyboard.

import {element} from "../dom.js"

export const DIRECTIONS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}
const TURNS = {PageDown: 1, PageUp: -1}
const ZOOMS = {"+": 2, "=": 2, "-": 0.5}
export const PAN_PIXELS = 80
const HELP = "Arrows go to a node, and Enter selects it. Shift and an arrow moves the view, and + and − zoom."

export const isStepKey = (key) => key in DIRECTIONS || key in TURNS

// The index of the place that a key leads to from the one at `current`. With none, it is the one nearest to `middle`.
// An arrow may pass a node by, so Page Down and Page Up go through all of them in turn.
export function steppedTo(places, current, key, middle) {
  if (current >= 0 && key in TURNS) return (current + TURNS[key] + places.length) % places.length
  const [from, [right, down]] = current >= 0 ? [places[current], DIRECTIONS[key]] : [middle, [0, 0]]
  let [found, least] = [current, Infinity]
  for (const [index, [x, y]] of places.entries()) {
    const [across, along] = [(x - from[0]) * down - (y - from[1]) * right, (x - from[0]) * right + (y - from[1]) * down]
    const distance = Math.hypot(x - from[0], y - from[1]) + 1.5 * Math.abs(across)
    if ((current < 0 || along > 0.5) && distance < least) [found, least] = [index, distance]
  }
  return found
}

export function zoomsByKey(camera, key, around = []) {
  if (key in ZOOMS) camera.zoomBy(ZOOMS[key], ...around)
  return key in ZOOMS
}

// Returns the elements that show and say where the keyboard is. `glyphs` gives the arrangement on the screen.
export function followKeys(frame, camera, {glyphs, describe, visited, tapped}) {
  const cursor = element("div", {class: "cursor", hidden: ""})
  const help = element("div", {class: "keys", hidden: ""}, HELP)
  const spoken = element("div", {class: "spoken", "aria-live": "polite"})
  let id = null
  frame.tabIndex = 0
  frame.setAttribute("aria-description", HELP)

  function leave() {
    help.hidden = cursor.hidden = true
    visited(null)
  }

  function visit({nodes, x, y, largest}, node) {
    const [place, width] = [[x[node], y[node]], 2 * largest[node] + 12]
    id = nodes.ids[node]
    cursor.hidden = false
    cursor.style.cssText = `left: ${place[0]}px; top: ${place[1]}px; width: ${width}px; height: ${width}px`
    visited(place)
    spoken.textContent = describe(place).join(", ")
  }

  // After a click the arrows stay with the player.
  frame.addEventListener("focus", () => {
    help.hidden = !frame.matches(":focus-visible")
  })
  for (const leaving of ["blur", "pointerdown"]) frame.addEventListener(leaving, () => help.hidden || leave())
  frame.addEventListener("keydown", (event) => {
    const [{key}, arrangement] = [event, glyphs()]
    if (help.hidden || !arrangement || event.altKey || event.ctrlKey || event.metaKey) return
    const {nodes, shown, x, y} = arrangement
    const current = shown.findIndex((node) => nodes.ids[node] === id)
    const places = shown.map((node) => [x[node], y[node]])
    if (event.shiftKey && key in DIRECTIONS) {
      camera.panBy(...DIRECTIONS[key].map((share) => -PAN_PIXELS * share))
      cursor.hidden = true
      visited(null)
    } else if (isStepKey(key)) {
      if (shown.length) visit(arrangement, shown[steppedTo(places, current, key, camera.size.map((side) => side / 2))])
    } else if (key === "Enter" || key === "Escape") tapped(key === "Enter" ? shown[current] : undefined)
    else if (!zoomsByKey(camera, key, places[current])) return
    event.preventDefault()
    event.stopPropagation()
  })
  return [cursor, help, spoken]
}
