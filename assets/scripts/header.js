// Tabs, Present, Share, Export and the theme. On a page of its own, it keeps the browser's address in step with the state.

import {element, iconButton, track} from "./dom.js"

const HALF_MOON = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zm0 2v14a7 7 0 0 1 0-14z"

export function render({model, view}) {
  const keys = Object.keys(model.tabs)
  const tabs = keys.map((key, index) => element("button", {
    type: "button", role: "tab",
    onclick: () => model.send_msg({tab: key}),
    onkeydown: (event) => {
      const move = {ArrowLeft: -1, ArrowRight: 1}[event.key]
      if (move) tabs[(index + move + keys.length) % keys.length].focus()
    },
  }, model.tabs[key]))
  const action = (label, onclick) => element("button", {type: "button", onclick}, label)
  const present = action("Present", () => model.send_msg({presenting: !model.presenting}))
  const note = element("div", {class: "note", "aria-live": "polite"})
  let timer = null

  function tell(...parts) {
    note.replaceChildren(...parts)
    clearTimeout(timer)
    timer = setTimeout(() => note.replaceChildren(), 7000)
  }

  async function share() {
    const warning = model.is_upload ? " A link cannot carry an uploaded network, so send the file along with it." : ""
    try {
      await navigator.clipboard.writeText(location.href)
      tell(`Link copied.${warning}`)
    } catch {
      // Browsers offer the clipboard only on https and on localhost, which a classroom server is neither.
      const field = element("input", {type: "text", readonly: "", "aria-label": "Link", value: location.href})
      tell(field)
      field.select()
      note.prepend(`${document.execCommand("copy") ? "Link copied." : "Copy this link."}${warning}`)
    }
  }

  track(model, ["tab", "presenting"], () => {
    tabs.forEach((tab, index) => tab.setAttribute("aria-selected", keys[index] === model.tab))
    present.setAttribute("aria-pressed", model.presenting)
  })
  if (model.is_embedded) {
    view.root.el.dataset.lmSuppressShortcuts = true // or JupyterLab would take typed letters for commands
    view.root.ready.then(() => model.send_msg({ready: true}))
  } else {
    track(model, ["query", "dark"], () => {
      document.documentElement.style.colorScheme = model.dark ? "dark" : "light"
      if (model.query) history.replaceState(null, "", `?${model.query}${model.dark ? "&theme=dark" : ""}`)
    })
  }
  return element("header", {class: "bar"},
    element("img", {src: model.logo, alt: ""}), element("h1", {}, model.title),
    element("div", {role: "tablist", "aria-label": "Views"}, ...tabs),
    present, model.is_embedded ? "" : action("Share", share), action("Export", () => model.send_msg({export: true})),
    iconButton("Toggle theme", HALF_MOON, () => model.send_msg({dark: !model.dark})), note)
}
