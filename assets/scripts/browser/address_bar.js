// Writes the page's address, and tells the server of Back and Forward.
// What a query cannot hold is its rest. That lies in the entry's state, and for a long drawing also after the #.

import {clockOf, onHold} from "../clock.js"
import {throttled} from "../dom.js"

// Safari refuses more than 100 writes in 30 s. So 30 are made at once, and then two a second, which is 60 more.
const COUNTED_MILLISECONDS = 30_000
const PROMPT_WRITES = 30
const MILLISECONDS_BETWEEN_LATER_WRITES = 500

// The player runs without the server, so only the browser knows where it stands.
function atStepOnShow(query) {
  const [fields, clock] = [new URLSearchParams(query), clockOf({clock: "explore"})]
  if (fields.get("tab") !== "explore" || !clock.isMoved) return query
  // URLSearchParams would escape the signs that keep a link readable.
  return query.replace(fields.has("sweep") ? /(&sweep=)\d+/ : /(&step=)\d+/, (_, name) => name + clock.step)
}

// Returns the function that tells the server where the page was opened.
export function followAddress(model) {
  let [visit, entry, writtenAt] = [0, null, []]
  const here = () => {
    const fragment = location.hash.includes("=") ? location.hash.slice(1) : ""
    return {query: location.search.slice(1), rest: history.state?.rest || fragment}
  }
  const opened = here()

  function write(query = model.address.query) {
    const {address} = model
    // One that was written before the server heard of the last move would bury the entries ahead.
    if (!query || address.visit !== visit) return
    const url = `?${query}${model.dark ? "&theme=dark" : ""}${address.fragment ? `#${address.fragment}` : ""}`
    history[entry === null || entry === address.entry ? "replaceState" : "pushState"]({rest: address.rest}, "", url)
    entry = address.entry
    writtenAt.push(performance.now())
  }

  const writeSoon = throttled(write, MILLISECONDS_BETWEEN_LATER_WRITES)
  function follow() {
    writtenAt = writtenAt.filter((time) => performance.now() - time < COUNTED_MILLISECONDS)
    if (writtenAt.length < PROMPT_WRITES) write()
    else writeSoon()
  }

  function travel() {
    [visit, entry] = [visit + 1, null]
    model.send_msg({...here(), visit})
  }

  model.on(["address", "dark"], follow)
  onHold(model, () => write(atStepOnShow(model.address.query ?? "")))
  window.addEventListener("popstate", travel)
  model.on("remove", () => {
    window.removeEventListener("popstate", travel)
    visit = null // which drops a write that is still owed
  })
  return () => {
    // Back or Forward may have been pressed while the page was loading.
    model.send_msg({...(visit ? here() : opened), visit})
    if (!opened.rest) write()
  }
}
