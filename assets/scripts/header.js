// Tabs, Present, Share and Export. It also keeps the browser's address in step with the state.

export function render({model}) {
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
  track(model, "query", () => {
    const theme = new URLSearchParams(location.search).get("theme") === "dark" ? "&theme=dark" : ""
    if (model.query) history.replaceState(null, "", `?${model.query}${theme}`)
  })
  return element("div", {class: "bar"},
    element("div", {role: "tablist", "aria-label": "Views"}, ...tabs),
    present, action("Share", share), action("Export", () => model.send_msg({export: true})), note)
}
