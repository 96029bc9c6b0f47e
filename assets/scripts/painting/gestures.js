// Dragging, pinching, the wheel and three buttons move a camera. Taps and hovering are passed on, in pixels.

import {element, iconButton} from "../dom.js"

const TAP_SLACK_PIXELS = 6
const ZOOM_PER_WHEEL_PIXEL = 1 / 400
const PIXELS_PER_WHEEL_LINE = 30
const ICONS = {
  closer: "M11 5h2v6h6v2h-6v6h-2v-6H5v-2h6z",
  further: "M5 11h14v2H5z",
  targets: "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16zm0 2a6 6 0 0 1 0 12 6 6 0 0 1 0-12zm0 3a3 3 0 1 0 0 6 3 3 0 0 0 0-6z",
  fit: "M4 4h6v2H6v4H4zM14 4h6v6h-2V6h-4zM4 14h2v4h4v2H4zM18 14h2v6h-6v-2h4z",
}

// `pressed` returns what a tap there would mean, since the picture may change before the button is released.
// `grabbed` may return a drag of its own for that place, with `moved` and `ended`, which then takes the place of panning.
export function followGestures(frame, camera, {pressed, tapped, hovered, grabbed = () => null}) {
  const pointers = new Map()
  let [tap, drag] = [null, null]
  const placeOf = (event) => {
    const box = frame.getBoundingClientRect()
    return [event.clientX - box.left, event.clientY - box.top]
  }
  const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1])

  frame.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return
    const place = placeOf(event)
    pointers.set(event.pointerId, place)
    frame.setPointerCapture(event.pointerId)
    tap = pointers.size === 1 ? {place, meaning: pressed(...place, event)} : null
    drag?.ended(null)
    drag = tap && grabbed(tap.meaning)
  })
  frame.addEventListener("pointermove", (event) => {
    const [place, before] = [placeOf(event), pointers.get(event.pointerId)]
    if (!before) return hovered(place)
    if (tap && apart(place, tap.place) <= TAP_SLACK_PIXELS) return
    tap = null
    hovered(null)
    const other = [...pointers.values()].find((each) => each !== before)
    pointers.set(event.pointerId, place)
    if (drag) drag.moved(place)
    else if (other) camera.zoomBy(apart(place, other) / (apart(before, other) || 1), ...other)
    else camera.panBy(place[0] - before[0], place[1] - before[1])
  })
  for (const ending of ["pointerup", "pointercancel"]) {
    frame.addEventListener(ending, (event) => {
      pointers.delete(event.pointerId)
      if (tap && ending === "pointerup") tapped(tap.meaning)
      drag?.ended(tap || ending !== "pointerup" ? null : placeOf(event))
      tap = drag = null
    })
  }
  frame.addEventListener("pointerleave", () => hovered(null))
  frame.addEventListener("wheel", (event) => {
    event.preventDefault()
    const pixels = event.deltaY * (event.deltaMode ? PIXELS_PER_WHEEL_LINE : 1)
    hovered(null)
    camera.zoomBy(Math.exp(-pixels * ZOOM_PER_WHEEL_PIXEL), ...placeOf(event))
  }, {passive: false})
}

export function targetsButton(camera) {
  return iconButton("Show the targets", ICONS.targets, () => camera.fit(camera.bounds, true))
}

export function zoomButtons(camera) {
  return element("div", {class: "tools"},
    iconButton("Zoom in", ICONS.closer, () => camera.zoomBy(2)),
    iconButton("Zoom out", ICONS.further, () => camera.zoomBy(0.5)),
    iconButton("Show all", ICONS.fit, () => camera.fit(camera.extent ?? camera.bounds, true)))
}
