// Says when the server is lost, and opens the page again in the same state once it is back.

import {holdStill} from "../clock.js"
import {element, setText} from "../dom.js"

const TICK_MILLISECONDS = 1000
// The server beats every four seconds. A socket that a sleeping laptop left half open only falls silent.
const SILENT_TICKS_TO_WARN = 10
const SILENT_TICKS_TO_GIVE_UP = 30
// On a slow line the beats queue up behind a large picture. It would be lost again, unless the reopened page waits longer.
const GROWTH_OF_PATIENCE = 4

// A file that the page has loaded anyway. Asking for the page itself would start a session.
async function isReachable() {
  const options = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(5000)}
  return fetch("static/js/bokeh.min.js", options).then((response) => response.ok, () => false)
}

// Without the server an edit could only be shown and then dropped. A player, and the browser's own keys, still work.
function isEdit(event) {
  const path = event.composedPath().filter((each) => each instanceof Element)
  if (path.some((each) => each.matches("[data-works-offline]"))) return false
  return event.type !== "keydown" || (!/^(Tab|F\d+)$/.test(event.key) && path.some((each) => each.matches("input, select, textarea, .editor")))
}

// Returns the element that says so. `say` makes a short announcement.
export function watchConnection(model, bokehDocument, say) {
  const text = element("span", {role: "alert"})
  const panel = element("div", {class: "message", hidden: ""}, text)
  let [silentTicks, isClosed, isTrying] = [0, false, false]
  // Whether the user has done anything since the server was last heard.
  let mayHaveEdited = false
  if (history.state?.mayHaveEdited) say("The connection was lost just as you did something. Check that your last change is here.")
  const patience = history.state?.patience ?? SILENT_TICKS_TO_GIVE_UP

  // The address already says all that was asked. After Back it is an earlier one, and stays as it is.
  function reopen() {
    holdStill()
    window.dispatchEvent(new Event("domset-reopen"))
    history.replaceState({...history.state, patience: isClosed ? patience : GROWTH_OF_PATIENCE * patience, mayHaveEdited}, "")
    location.reload()
  }

  async function follow() {
    const isLost = isClosed || silentTicks >= patience
    panel.hidden = !isLost && silentTicks < SILENT_TICKS_TO_WARN
    setText(text, isLost
      ? "The connection to the server is lost, so nothing can be changed. This page will come back by itself when the server can be reached."
      : "The server is not answering, so nothing can be changed. Waiting for it…")
    if (!isLost || isTrying) return
    isTrying = true
    if (await isReachable()) reopen()
    else isTrying = false
  }

  const ticking = setInterval(() => {
    silentTicks++
    follow()
  }, TICK_MILLISECONDS)
  const listening = new AbortController()
  for (const type of ["pointerdown", "mousedown", "click", "keydown", "beforeinput", "drop"]) {
    window.addEventListener(type, (event) => {
      if (!isEdit(event)) return
      if (panel.hidden) mayHaveEdited = true
      else {
        event.preventDefault()
        event.stopImmediatePropagation()
      }
    }, {capture: true, signal: listening.signal})
  }
  model.on("remove", () => {
    clearInterval(ticking)
    listening.abort()
  })
  model.on("address", () => {
    mayHaveEdited = false
  })
  model.on("msg:custom", () => {
    [silentTicks, mayHaveEdited] = [0, false]
    follow()
  })
  bokehDocument.on_event("connection_lost", () => {
    isClosed = true
    follow()
  })
  return panel
}
