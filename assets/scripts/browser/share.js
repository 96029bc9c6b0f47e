// Share copies the address, and says what that holds and lacks. It offers a scenario file, and for a small upload a link with the data.

import {holdStill} from "../clock.js"
import {element} from "../dom.js"

const NOTE_MILLISECONDS = 7000
const OFFER_MILLISECONDS = 20_000

export function shareNote(model) {
  const note = element("div", {class: "note", "aria-live": "polite"})
  let timer = null

  async function copy(link, remark, isWhole, ...buttons) {
    if (model.address.lacksKept) remark += " The link does not hold the scenario that you kept for Race."
    try {
      await navigator.clipboard.writeText(link)
      note.replaceChildren(`Link copied.${remark}`)
    } catch {
      // Browsers offer the clipboard only on https and on localhost, and a classroom server is neither.
      const field = element("input", {type: "text", readonly: "", "aria-label": "Link", value: link})
      note.replaceChildren(field)
      field.select()
      note.prepend(`${document.execCommand("copy") ? "Link copied." : "Copy this link."}${remark}`)
    }
    note.append(...buttons)
    if (!isWhole) buttons[0].focus()
    clearTimeout(timer)
    timer = setTimeout(() => note.replaceChildren(), isWhole ? NOTE_MILLISECONDS : OFFER_MILLISECONDS)
  }

  function share() {
    holdStill()
    const {lacks, isDrawing, data} = model.address
    const button = (label, onclick) => element("button", {type: "button", onclick}, label)
    const save = button("Save a scenario file", () => model.send_msg({saveScenario: true}))
    if (!lacks) return copy(location.href, isDrawing ? " It holds your drawing: whoever has the link has all its nodes and links." : "", true, save)
    const remark = ` It does not hold your ${lacks}. A scenario file holds everything`
    if (!data) return copy(location.href, `${remark}, and this is too large for a link.`, false, save)
    // After the #, so that it stays out of the logs of servers.
    const withData = () => copy(`${location.href}#${data}`, " It now holds your data: whoever has the link has the whole file.", true)
    copy(location.href, `${remark}, and so can a longer link.`, false, button("Put the network in the link", withData), save)
  }

  // The note is about the address as it was.
  let lacked = model.address.lacks
  model.on("address", () => {
    if (lacked !== model.address.lacks) note.replaceChildren()
    lacked = model.address.lacks
  })
  window.addEventListener("domset-share", share)
  model.on("remove", () => window.removeEventListener("domset-share", share))
  return note
}
