// Drawing a network: a layer over the canvas that turns gestures and keys into edits. The canvas paints the result.

import {channel, listen} from "./clock.js"
import {element, iconButton, track} from "./dom.js"
import {paintMarks} from "./editing/marks.js"
import {Sheet} from "./editing/sheet.js"
import {followGestures} from "./painting/gestures.js"
import {DIRECTIONS, isStepKey, steppedTo, zoomsByKey} from "./painting/keys.js"

const ICONS = {
  undo: "M9 5 3 10l6 5v-4h6a3.5 3.5 0 0 1 0 7h-4v2h4a5.5 5.5 0 0 0 0-11H9z",
  redo: "m15 5 6 5-6 5v-4H9a3.5 3.5 0 0 0 0 7h4v2H9A5.5 5.5 0 0 1 9 9h6z",
}
const POINTER_HELP = "Click or tap to add a node. Drag from one node to another to link them, or to a free place to move it."
const KEY_HELP = "N adds a node, arrows go to one, and Shift and an arrow moves it. L, arrows and L again link or unlink two. R renames, and Delete deletes."
// In pixels, for a mouse and for a finger.
const SLACK = {node: [6, 14], link: [4, 8]}
const MOVE_PIXELS = 16
// The share of the canvas that a network takes when the editor opens, which leaves room to draw around it.
const OPENING_SHARE = 0.8
const UNHEARD_KEY = "domset-unheard-edits"

// Edits that were on their way when the connection was lost go through the browser's storage to the reopened page.
function swapUnheard(kept) {
  try {
    const earlier = JSON.parse(sessionStorage.getItem(UNHEARD_KEY))
    sessionStorage.setItem(UNHEARD_KEY, JSON.stringify(kept))
    return earlier
  } catch {
    return null
  }
}

export function render({model}) {
  const stage = channel(`stage ${model.clock}`, {})
  const marks = element("canvas")
  const surface = element("div", {class: "surface", tabindex: 0, role: "application", "aria-label": "Drawing sheet", "aria-description": KEY_HELP}, marks)
  const words = element("p", {class: "words", "aria-live": "polite"})
  const nameField = element("input", {type: "text", class: "name", "aria-label": "Name of the node", maxlength: 80, hidden: ""})
  const button = (label, onclick, style = "plain") => element("button", {type: "button", class: style, onclick}, label)
  const bar = element("div", {class: "bar", role: "toolbar", "aria-label": "Drawing"},
    iconButton("Undo", ICONS.undo, () => send("undo")), iconButton("Redo", ICONS.redo, () => send("redo")),
    button("Rename", startRenaming), button("Delete", deleteChosen), button("Clear", () => send("clear")),
    button("Done", () => send("close"), "primary"))
  const root = element("div", {class: "editor", hidden: ""}, bar, surface, nameField, words)
  const sheet = new Sheet(stage)
  // `chosen` holds the name of a node, or those of a link's ends. `pull` is the link or move that is being made.
  let [chosen, pull, editsSent, remark, isByKeys, hasGestures] = [[], null, 0, "", false, false]
  // The drawing as the server last confirmed it, and the edits that were sent since.
  let [confirmed, unheard] = ["", []]

  function send(edit, names = [], place = null) {
    editsSent++
    unheard.push([edit, names, place])
    remark = ""
    sheet.anticipate(edit, names, place)
    model.send_msg({edit, names, place})
    show()
  }

  function say(text) {
    remark = text
    show()
  }

  function show() {
    if (root.hidden || !stage.camera?.size[0]) return
    if (!hasGestures) startGestures()
    if (!isHeld()) setTimeout(holdCamera) // not while the canvas is painting
    paintMarks(marks, sheet, {chosen, pull})
    const help = isByKeys ? KEY_HELP : POINTER_HELP
    words.replaceChildren(element("span", {class: sheet.isProblem && !remark ? "problem" : ""}, remark || sheet.words), element("small", {}, help))
    surface.dataset.solved = sheet.isSolved && isHeld()
  }

  const isHeld = () => Boolean(stage.holdsStill) && !stage.camera.target

  // Once the canvas shows the drawing, the view is fitted no more, or each edit would shift all nodes.
  function holdCamera() {
    const {camera, frame} = stage
    if (root.hidden || isHeld() || !sheet.isOnCanvas || frame.dataset.motion !== "still") return
    stage.holdsStill = true
    const covered = 2 * Math.max(bar.offsetHeight, 40)
    const factor = camera.isFitted && sheet.names.length ? Math.min(OPENING_SHARE, 1 - covered / camera.size[1]) : 1
    camera.moveTo(camera.centre, camera.pixel / factor)
  }

  // The first time, the layer is not in the page yet.
  function takeFocus() {
    if (surface.offsetHeight) surface.focus()
    else if (!root.hidden) requestAnimationFrame(takeFocus)
  }

  function choose(...names) {
    chosen = names
    model.send_msg({chosen})
    say(names.length > 1 ? `The link between ${names[0]} and ${names[1]} is selected.` : names.length ? `Node ${names[0]} is selected.` : "")
  }

  function add(pixel) {
    chosen = [sheet.freeName()]
    send("add", chosen, sheet.placeAt(pixel))
  }

  function deleteChosen() {
    if (!chosen.length) return say("Select a node or a link first.")
    const names = chosen
    chosen = []
    send(names.length > 1 ? "unlink" : "delete", names)
  }

  function startRenaming() {
    if (chosen.length !== 1) return say("Select a node first.")
    const [x, y] = sheet.pixelOf(chosen[0])
    Object.assign(nameField, {hidden: false, value: chosen[0], oldName: chosen[0]})
    nameField.style.cssText = `left: clamp(4.5em, ${x}px, 100% - 4.5em); top: clamp(4em, ${y}px, 100% - 2em)`
    nameField.focus()
    nameField.select()
  }

  function endRenaming(isWanted) {
    if (nameField.hidden) return
    const [name, {oldName}] = [nameField.value.trim(), nameField]
    nameField.hidden = true
    if (!isWanted || name === oldName) return
    if (name && !sheet.has(name)) chosen = [name]
    send("rename", [oldName, name])
  }

  function startGestures() {
    hasGestures = true
    followGestures(surface, stage.camera, {
      pressed: (x, y, {pointerType}) => {
        const finger = Number(pointerType === "touch")
        const wasRenaming = !nameField.hidden
        isByKeys = false
        return {pixel: [x, y], wasRenaming, slack: SLACK.node[finger], node: sheet.nodeAt([x, y], SLACK.node[finger]), link: sheet.linkAt([x, y], SLACK.link[finger])}
      },
      tapped: ({pixel, node, link, wasRenaming}) => {
        if (node !== null) select(node)
        else if (link) choose(...link)
        else if (!wasRenaming) add(pixel)
      },
      hovered: (pixel) => {
        surface.style.cursor = pixel && (sheet.nodeAt(pixel, SLACK.node[0]) !== null || sheet.linkAt(pixel, SLACK.link[0])) ? "pointer" : ""
      },
      grabbed: ({node, slack}) => (node === null ? null : dragOf(node, slack)),
    })
  }

  // The canvas is told too, so that the inspector shows the node.
  function select(name) {
    choose(name)
    if (sheet.isOnCanvas) stage.tap(sheet.names.indexOf(name))
  }

  function dragOf(from, slack) {
    return {
      moved: (pixel) => {
        pull = {from, pixel, to: sheet.nodeAt(pixel, slack, from)}
        show()
      },
      ended: (pixel) => {
        pull = null
        if (!pixel) return show()
        const to = sheet.nodeAt(pixel, slack, from)
        const isInside = pixel.every((value, axis) => value >= 0 && value <= stage.camera.size[axis])
        chosen = to === null ? [from] : [from, to]
        if (to !== null) send("link", chosen)
        else if (isInside) send("move", chosen, sheet.placeAt(pixel))
        else show()
      },
    }
  }

  function linkByKeys() {
    if (chosen.length !== 1) return say("Go to a node first, with the arrows.")
    if (!pull) {
      pull = {from: chosen[0], to: chosen[0]}
      return say(`Go to the node to link ${chosen[0]} to, and press L again.`)
    }
    const ends = [pull.from, pull.to]
    pull = null
    if (ends[0] === ends[1]) say("")
    else send(sheet.hasArc(...ends) ? "unlink" : "link", ends)
  }

  function stepByKeys(key) {
    if (!sheet.names.length) return
    const {camera} = stage
    const pixels = sheet.names.map((name) => sheet.pixelOf(name))
    const node = steppedTo(pixels, sheet.names.indexOf(chosen[0]), key, camera.size.map((side) => side / 2))
    if (pull) pull.to = sheet.names[node]
    const beyond = pixels[node].map((value, axis) => Math.min(Math.max(value, 60), camera.size[axis] - 60) - value)
    if (beyond.some(Boolean)) camera.panBy(...beyond)
    choose(sheet.names[node])
  }

  function actionOf({key, shiftKey}) {
    const node = chosen.length === 1 ? chosen[0] : null
    if (shiftKey && key in DIRECTIONS && node !== null) {
      return () => send("move", [node], sheet.placeAt(sheet.pixelOf(node).map((value, axis) => value + MOVE_PIXELS * DIRECTIONS[key][axis])))
    }
    if (isStepKey(key)) return () => stepByKeys(key)
    return {
      n: () => add(sheet.freePixelNear(node)),
      l: linkByKeys,
      r: startRenaming,
      f2: startRenaming,
      delete: deleteChosen,
      backspace: deleteChosen,
      enter: () => (pull ? linkByKeys() : node !== null && select(node)),
      escape: () => {
        pull = null
        choose()
      },
    }[key.toLowerCase()]
  }

  surface.addEventListener("focus", () => {
    if (surface.matches(":focus-visible")) isByKeys = true
    show()
  })
  surface.addEventListener("dblclick", () => chosen.length === 1 && startRenaming())
  surface.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !stage.camera) return
    const action = actionOf(event)
    if (!action && !zoomsByKey(stage.camera, event.key)) return
    isByKeys = true
    event.preventDefault()
    event.stopPropagation()
    action?.()
  })
  root.addEventListener("keydown", (event) => {
    const edit = {z: event.shiftKey ? "redo" : "undo", y: "redo"}[event.key.toLowerCase()]
    if (!edit || !(event.ctrlKey || event.metaKey) || event.target === nameField) return
    event.preventDefault()
    send(edit)
  })
  nameField.addEventListener("blur", () => endRenaming(true))
  nameField.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== "Escape") return
    endRenaming(event.key === "Enter")
    surface.focus()
  })

  model.on("msg:custom", ({found}) => sheet.has(found) && choose(found))
  track(model, "sheet", () => {
    const given = JSON.parse(model.sheet)
    const isOpening = given && root.hidden
    root.hidden = !given
    if (stage.frame) stage.frame.tabIndex = given ? -1 : 0
    if (!given) {
      [chosen, pull, stage.holdsStill] = [[], null, false]
      return
    }
    confirmed = JSON.stringify([given.names, given.places, given.arcs])
    unheard = unheard.slice(Math.max(unheard.length - (editsSent - given.editsHeard), 0))
    // An answer to an earlier edit would take back those that are still on their way.
    if (given.editsHeard >= editsSent) {
      editsSent = given.editsHeard
      sheet.take(given)
      if (chosen.length > 1 ? !sheet.hasLink(...chosen) : !sheet.has(chosen[0])) chosen = []
    }
    const lost = isOpening && swapUnheard(null)
    if (lost?.confirmed === confirmed) setTimeout(() => lost.unheard.forEach((edit) => send(...edit)))
    if (isOpening && given.takesFocus) setTimeout(takeFocus)
    show()
  })
  window.addEventListener("domset-reopen", () => swapUnheard({confirmed, unheard}))
  listen(model, stage, show)
  return root
}
