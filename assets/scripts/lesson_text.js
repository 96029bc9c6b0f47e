// The text of a lesson's step, which brings its beginning into view.

import {element, embeddingOf, track} from "./dom.js"

export function render({model}) {
  const text = element("div", {class: "prose"})
  // The text can be scrolled to only once it has been laid out.
  const observer = new ResizeObserver(() => {
    if (!text.offsetHeight) return
    observer.disconnect()
    text.firstElementChild.scrollIntoView({block: "nearest"})
    // The button that led to a first step has vanished or is disabled, and would take the keyboard's focus with it.
    if (model.is_first) text.querySelector("h2").focus({preventScroll: true})
    // On a phone the text is always in sight, but the page is still scrolled to the card that opened the lesson.
    if (model.is_first && !embeddingOf(text)) window.scrollTo(0, 0)
  })
  track(model, "html", () => {
    text.innerHTML = model.html
    observer.disconnect()
    observer.observe(text)
  })
  // The second half of a double click on Next would skip a step.
  const listening = new AbortController()
  window.addEventListener("click", (event) => {
    if (event.detail > 1 && event.composedPath().some((part) => part.classList?.contains("steps-on"))) event.stopPropagation()
  }, {capture: true, signal: listening.signal})
  model.on("remove", () => {
    observer.disconnect()
    listening.abort()
  })
  return text
}
