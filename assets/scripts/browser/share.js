// Share copies the address. For a small upload it offers a second link, which holds the data.

import {holdStill} from "../clock.js"
import {element} from "../dom.js"

const NOTE_MILLISECONDS = 7000
const OFFER_MILLISECONDS = 20_000

export function shareNote(model) {
  const note = element("div", {class: "note", "aria-live": "polite"})
  let timer = null

  async function copy(link, remark, ...buttons) {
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
    buttons[0]?.focus()
    clearTimeout(timer)
    timer = setTimeout(() => note.replaceChildren(), buttons.length ? OFFER_MILLISECONDS : NOTE_MILLISECONDS)
  }

  function share() {
    holdStill()
    const {isUpload, data, rest} = model.address
    if (!isUpload) return copy(location.href, "")
    if (!data) return copy(location.href, " Your network is too large for a link, so send the file along with it.")
    // After the #, so that it stays out of the logs of servers.
    const withData = () => copy(`${location.href}#${rest}&data=${data}`, " It now holds your data: whoever has the link has the whole file.")
    const offer = element("button", {type: "button", onclick: withData}, "Put the network in the link")
    copy(location.href, " It does not hold your network. Send the file along with it, or copy a link that holds the data.", offer)
  }

  window.addEventListener("domset-share", share)
  model.on("remove", () => window.removeEventListener("domset-share", share))
  return note
}
