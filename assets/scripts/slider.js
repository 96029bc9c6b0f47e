// A slider over a list of stops. While it is dragged, a stop is sent only when the server has heard the last.

import {element, track} from "./dom.js"

const MILLISECONDS_BETWEEN_STOPS = 50

export function render({model}) {
  let [isDragging, isAwaited, sent, pause] = [false, false, null, null]
  const tallest = Math.max(...model.bars, 1)
  const bars = model.bars.map((count) => element("i", {style: `height: ${(100 * count) / tallest}%`}))

  function showStop() {
    slider.setAttribute("aria-valuetext", model.stops[slider.value])
    bars.forEach((bar, place) => bar.classList.toggle("lit", place >= slider.value === model.keeps_above))
  }
  function report() {
    if (!isDragging || isAwaited || pause !== null || slider.value === sent) return
    [isAwaited, sent] = [true, slider.value]
    model.send_msg({stop: Number(sent)})
    pause = setTimeout(() => {
      pause = null
      report()
    }, MILLISECONDS_BETWEEN_STOPS)
  }
  function letGo() {
    if (isDragging) model.send_msg({stop: Number(slider.value), isReleased: true})
    isDragging = false
    sent = null
  }
  const slider = element("input", {
    type: "range", min: 0, max: model.stops.length - 1, "aria-label": model.label,
    oninput: () => {
      isDragging = true
      showStop()
      report()
    },
    onchange: letGo,
    onpointerup: letGo, // there is no change if it is let go where it began
  })
  model.on("msg:custom", () => {
    isAwaited = false
    report()
  })
  track(model, "stop", () => {
    if (!isDragging) slider.value = model.stop
    showStop()
  })
  return bars.length ? element("div", {}, element("div", {class: "bars"}, ...bars), slider) : slider
}
