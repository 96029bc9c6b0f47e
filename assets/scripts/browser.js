// The address bar, Share, the storage of achievements, and saving files.

import {describeWidgetsIn} from "./accessibility.js"
import {watchConnection} from "./connection.js"
import {element, track} from "./dom.js"
import {receiveFiles} from "./download.js"

const STORAGE_KEYS = {finished_lessons: "domset-finished-lessons", solved_puzzles: "domset-solved-puzzles"}
const WELCOMED_KEY = "domset-welcomed"
const NOTE_MILLISECONDS = 7000

// Adds to what is stored, and returns it all. If storage is off or full, achievements last for this visit only.
function store(added) {
  const all = {finished_lessons: [], solved_puzzles: [], is_welcomed: false}
  try {
    if (added.is_welcomed) localStorage.setItem(WELCOMED_KEY, "yes")
    all.is_welcomed = localStorage.getItem(WELCOMED_KEY) !== null
    for (const [name, key] of Object.entries(STORAGE_KEYS)) {
      all[name] = [...new Set([...(JSON.parse(localStorage.getItem(key)) ?? []), ...(added[name] ?? [])])]
      if (added[name]?.length) localStorage.setItem(key, JSON.stringify(all[name]))
    }
  } catch { /* as said above */ }
  return all
}

function shareNote(model) {
  const note = element("div", {class: "note", "aria-live": "polite"})
  let timer = null
  async function share() {
    const warning = model.is_upload ? " A link cannot carry an uploaded network, so send the file along with it." : ""
    try {
      await navigator.clipboard.writeText(location.href)
      note.replaceChildren(`Link copied.${warning}`)
    } catch {
      // Browsers offer the clipboard only on https and on localhost, and a classroom server is neither.
      const field = element("input", {type: "text", readonly: "", "aria-label": "Link", value: location.href})
      note.replaceChildren(field)
      field.select()
      note.prepend(`${document.execCommand("copy") ? "Link copied." : "Copy this link."}${warning}`)
    }
    clearTimeout(timer)
    timer = setTimeout(() => note.replaceChildren(), NOTE_MILLISECONDS)
  }
  window.addEventListener("domset-share", share)
  model.on("remove", () => window.removeEventListener("domset-share", share))
  return note
}

// Until a served document is ready, Panel drops whatever the server changes, so the page takes no input before that.
function onceReady(model, view, page, then) {
  const open = () => setTimeout(() => {
    page.inert = false
    page.dataset.ready = true
    then()
  })
  page.inert = true
  if (!model.is_served || view.model.document.is_idle) view.root.ready.then(open)
  else view.model.document.on_event("document_ready", open)
}

export function render({model, el, view}) {
  const page = el.getRootNode().host.getRootNode()
  model.on("remove", describeWidgetsIn(page))
  view.root.el.setAttribute("data-a11y-dialog-ignore-focus-trap", "") // accessibility.js holds the focus instead
  model.on("stored", () => store(model.stored))
  const progress = receiveFiles(model)
  onceReady(model, view, page.host, () => model.send_msg(store({})))
  if (model.is_embedded) {
    page.host.dataset.lmSuppressShortcuts = view.root.el.dataset.lmSuppressShortcuts = true // or JupyterLab takes typed letters for commands
    return
  }
  track(model, ["query", "dark"], () => {
    document.documentElement.style.colorScheme = model.dark ? "dark" : "light"
    if (model.query) history.replaceState(null, "", `?${model.query}${model.dark ? "&theme=dark" : ""}`)
  })
  return element("div", {}, shareNote(model), progress, watchConnection(model, view.model.document))
}
