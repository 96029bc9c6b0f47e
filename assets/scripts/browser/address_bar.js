// Writes the page's address, and tells the server of Back and Forward.
// What a query cannot hold is its rest. That lies in the entry's state, and for a long drawing also after the #.

// Returns the function that tells the server where the page was opened.
export function followAddress(model) {
  let [visit, entry] = [0, null]
  const here = () => {
    const fragment = location.hash.includes("=") ? location.hash.slice(1) : ""
    return {query: location.search.slice(1), rest: history.state?.rest || fragment}
  }
  const opened = here()

  function write() {
    const {address} = model
    // One that was written before the server heard of the last move would bury the entries ahead.
    if (!address.query || address.visit !== visit) return
    const url = `?${address.query}${model.dark ? "&theme=dark" : ""}${address.showsRest && address.rest ? `#${address.rest}` : ""}`
    history[entry === null || entry === address.entry ? "replaceState" : "pushState"]({rest: address.rest}, "", url)
    entry = address.entry
  }

  function travel() {
    [visit, entry] = [visit + 1, null]
    model.send_msg({...here(), visit})
  }

  model.on(["address", "dark"], write)
  window.addEventListener("popstate", travel)
  model.on("remove", () => window.removeEventListener("popstate", travel))
  return () => {
    model.send_msg({...opened, visit})
    if (!opened.rest) write()
  }
}
