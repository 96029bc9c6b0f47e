// Offers the first lesson until it has been taken or declined once in this browser.

const KEY = "domset-welcomed"

export function render({model}) {
  const close = () => {
    card.hidden = true
    try { localStorage.setItem(KEY, "yes") } catch { /* storage is switched off, so it is offered again next time */ }
  }
  const card = element("div", {class: "offer"},
    element("p", {}, "New here?"),
    element("button", {type: "button", class: "primary", onclick: () => { close(); model.send_msg({}) }}, "Start lesson 1"),
    element("button", {type: "button", class: "quiet", onclick: close}, "Not now"))
  try { card.hidden = localStorage.getItem(KEY) !== null } catch { /* as above */ }
  return card
}
