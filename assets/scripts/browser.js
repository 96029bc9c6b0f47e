// What only the browser can do: its address bar, its storage, Share, saving files, and short announcements.

import {describeWidgetsIn} from "./accessibility.js"
import {followAddress} from "./browser/address_bar.js"
import {watchConnection} from "./browser/connection.js"
import {element, track} from "./dom.js"
import {receiveFiles} from "./browser/download.js"
import {keepUpload, serveUploads} from "./browser/stored_uploads.js"
import {shareNote} from "./browser/share.js"

const STORAGE_KEYS = {finished_lessons: "domset-finished-lessons", solved_puzzles: "domset-solved-puzzles"}
const WELCOMED_KEY = "domset-welcomed"
const ANNOUNCEMENT_MILLISECONDS = 7000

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

// What the tab has put aside stays for as long as the tab is open. Returns all its parts.
function keepDesk(model, say) {
  const name = (part) => `domset-desk-${part}`
  model.on("msg:custom", ({desk, text}) => {
    try {
      if (desk) sessionStorage.setItem(name(desk), text)
    } catch {
      if (desk === "choices") say("This browser could not keep what you chose for other networks, so a reload will lose it.")
    }
  })
  try {
    return Object.fromEntries(["choices", "own", "drawings", "deleted"].map((part) => [part, sessionStorage.getItem(name(part))]))
  } catch {
    return {}
  }
}

// Returns the element, and the way to fill it for a while.
function announcer() {
  const note = element("div", {class: "announcement", "aria-live": "polite"})
  let timer = null
  return [note, (text) => {
    note.replaceChildren(text)
    clearTimeout(timer)
    timer = setTimeout(() => note.replaceChildren(), ANNOUNCEMENT_MILLISECONDS)
  }]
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
  // Bokeh's switches follow their model before they have any buttons, and would throw while a tab is being built.
  for (const kind of [Bokeh.Models.RadioButtonGroup, Bokeh.Models.CheckboxButtonGroup]) kind.prototype.default_view.prototype._buttons ??= []
  view.root.el.setAttribute("data-a11y-dialog-ignore-focus-trap", "") // accessibility.js holds the focus instead
  model.on("stored", () => store(model.stored))
  const [announcement, say] = announcer()
  model.on("msg:custom", (message) => "say" in message && say(message.say))
  const progress = receiveFiles(model, (key, content) =>
    keepUpload(key, content).catch(() => say("This browser could not keep your network or its lists, so a reload will lose them.")))
  const arrive = model.is_embedded ? () => {} : followAddress(model)
  const desk = model.is_embedded ? null : keepDesk(model, say)
  onceReady(model, view, page.host, () => {
    model.send_msg({stored: store({})})
    if (desk) model.send_msg({desk})
    arrive()
  })
  if (model.is_embedded) {
    page.host.dataset.lmSuppressShortcuts = view.root.el.dataset.lmSuppressShortcuts = true // or JupyterLab takes typed letters for commands
    return announcement
  }
  serveUploads(model)
  track(model, "dark", () => {
    document.documentElement.style.colorScheme = model.dark ? "dark" : "light"
  })
  return element("div", {}, shareNote(model), progress, announcement, watchConnection(model, view.model.document, say))
}
