// A canvas under a camera, with its tooltip and zoom buttons. The network and the map are both painted on one.

import {Camera} from "./camera.js"
import {element, track} from "../dom.js"
import {zoomButtons} from "./gestures.js"

const REST_MILLISECONDS = 60

export class Surface {
  // `moved` is called for every move of the camera, and `rested` once it has stopped.
  constructor(model, {paint, moved, rested}) {
    this.paint = paint
    this.context = element("canvas").getContext("2d")
    this.frame = element("div", {class: "frame", role: "img"}, this.context.canvas)
    this.tooltip = element("div", {class: "tooltip", hidden: ""})
    this.nextFrame = null
    let resting = null
    this.camera = new Camera((byUser) => {
      this.hasJumped = false
      moved(byUser)
      this.repaint()
      clearTimeout(resting)
      resting = setTimeout(rested, REST_MILLISECONDS)
    })
    // A button moves the camera in one jump, so there is no further move to wait for.
    const tools = zoomButtons(this.camera)
    tools.addEventListener("click", () => {
      clearTimeout(resting)
      this.hasJumped = true
      rested()
    })
    this.root = element("div", {class: "frame"}, this.frame, this.tooltip, tools)

    const observer = new ResizeObserver(() => this.camera.resize(this.frame.clientWidth, this.frame.clientHeight))
    observer.observe(this.frame)
    track(model, "stale", () => this.frame.classList.toggle("stale", model.stale))
    model.on("remove", () => {
      observer.disconnect()
      cancelAnimationFrame(this.nextFrame)
      clearTimeout(resting)
    })
  }

  repaint() {
    this.nextFrame ??= requestAnimationFrame(() => this.paintNow())
  }

  paintNow() {
    cancelAnimationFrame(this.nextFrame)
    this.nextFrame = null
    this.paint()
  }

  // Leaves it blank, as sharp as the screen, and measured in the page's pixels.
  clear() {
    const {context, camera} = this
    const [width, height] = camera.size.map((side) => Math.round(side * devicePixelRatio))
    if (context.canvas.width !== width || context.canvas.height !== height) Object.assign(context.canvas, {width, height})
    context.setTransform(width / camera.size[0], 0, 0, height / camera.size[1], 0, 0)
    context.clearRect(0, 0, ...camera.size)
  }

  // `gap` pixels from the place, towards the middle. Without lines it is hidden.
  showTooltip(place, [title, ...lines], gap) {
    const {tooltip, camera} = this
    tooltip.hidden = title === undefined
    if (tooltip.hidden) return
    tooltip.replaceChildren(element("b", {}, title), ...lines.map((line) => element("div", {}, line)))
    const shifts = place.map((value, axis) => (value > camera.size[axis] / 2 ? `calc(-100% - ${gap}px)` : `${gap}px`))
    tooltip.style.cssText = `left: ${place[0]}px; top: ${place[1]}px; translate: ${shifts.join(" ")}`
  }
}
