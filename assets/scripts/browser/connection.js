// Says when the server is lost, and opens the page again in the same state once it is back.

import {element, setText} from "../dom.js"
import {atStepOnShow} from "./address_bar.js"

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

// Returns the element that says so.
export function watchConnection(model, bokehDocument) {
  const text = element("span", {role: "alert"})
  const panel = element("div", {class: "message", hidden: ""}, text)
  let [silentTicks, isClosed, isTrying] = [0, false, false]
  const patience = history.state?.patience ?? SILENT_TICKS_TO_GIVE_UP

  function reopen() {
    const {resumeQuery, resumeRest} = model.address
    const query = new URLSearchParams(atStepOnShow(resumeQuery ?? location.search))
    if (model.dark) query.set("theme", "dark")
    // Only a reload keeps the state of the history's entry.
    const state = {rest: resumeRest ?? history.state?.rest, patience: isClosed ? patience : GROWTH_OF_PATIENCE * patience}
    history.replaceState(state, "", `?${query}${location.hash}`)
    location.reload()
  }

  async function follow() {
    const isLost = isClosed || silentTicks >= patience
    panel.hidden = !isLost && silentTicks < SILENT_TICKS_TO_WARN
    setText(text, isLost
      ? "The connection to the server is lost. This page will come back by itself when the server can be reached."
      : "The server is not answering. Waiting for it…")
    if (!isLost || isTrying) return
    isTrying = true
    if (await isReachable()) reopen()
    else isTrying = false
  }

  const ticking = setInterval(() => {
    silentTicks++
    follow()
  }, TICK_MILLISECONDS)
  model.on("remove", () => clearInterval(ticking))
  model.on("msg:custom", () => {
    silentTicks = 0
    follow()
  })
  bokehDocument.on_event("connection_lost", () => {
    isClosed = true
    follow()
  })
  return panel
}
