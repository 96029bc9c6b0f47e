// Which part of a layout a frame shows, at one scale in x and y.

import STYLE from "../../picture_style.json" with {type: "json"}
import {prefersStillness} from "../dom.js"

const FLIGHT_MILLISECONDS = 450
const SMALLEST_PIXEL = 1e-7
const FURTHEST_ZOOM_OUT = 8

export class Camera {
  // `onMove` is told whether the user moved it, as against a new size or a new picture.
  constructor(onMove) {
    this.onMove = onMove
    this.size = [0, 0]
    this.centre = [0, 0]
    // Layout units per pixel.
    this.pixel = 1
    this.bounds = [-1, 1, -1, 1]
    // The box around everything, where `bounds` frames only a part.
    this.extent = null
    // Until the user moves it, the view stays fitted to this box.
    this.target = this.bounds
    this.isFitted = true
    this.flight = null
  }

  // Left, right, bottom and top.
  get view() {
    const [across, up] = this.size.map((side) => (side * this.pixel) / 2)
    const [x, y] = this.centre
    return [x - across, x + across, y - up, y + up]
  }

  // Whether a scene's view, which is four sides and then a size, is this one to within a pixel or so.
  shows(view) {
    return [...this.view, ...this.size].every((value, index) => Math.abs(value - view[index]) < (index < 4 ? this.pixel : 1.5))
  }

  toScreen(x, y) {
    return [this.size[0] / 2 + (x - this.centre[0]) / this.pixel, this.size[1] / 2 - (y - this.centre[1]) / this.pixel]
  }

  toLayout(across, down) {
    return [this.centre[0] + (across - this.size[0] / 2) * this.pixel, this.centre[1] - (down - this.size[1] / 2) * this.pixel]
  }

  pixelFor([left, right, bottom, top], margin = 0) {
    const [width, height] = this.size.map((side) => Math.max(side - 2 * margin, 1))
    return Math.max((right - left) / width, (top - bottom) / height)
  }

  fit(box = this.bounds, byUser = false) {
    cancelAnimationFrame(this.flight)
    this.target = box
    this.isFitted = box === this.bounds
    this.place(middleOf(box), this.pixelFor(box, STYLE.margin), byUser)
  }

  lookAt(box, byUser = true) {
    this.moveTo(middleOf(box), this.pixelFor(box), byUser)
  }

  // Flies to the box. If that would zoom out beyond the whole network, it shows the whole network instead.
  closeIn(box) {
    const whole = this.extent ?? this.bounds
    if (this.pixelFor(box) < this.pixelFor(whole, STYLE.margin)) this.flyTo(box)
    else this.fit(whole, true)
  }

  flyTo(box) {
    const [from, started] = [this.view, performance.now()]
    const move = () => {
      const share = prefersStillness() ? 1 : 1 - (1 - Math.min((performance.now() - started) / FLIGHT_MILLISECONDS, 1)) ** 3
      this.lookAt(from.map((side, index) => side + (box[index] - side) * share))
      if (share < 1) this.flight = requestAnimationFrame(move)
    }
    move()
  }

  // The layout's point under this pixel stays where it is.
  zoomBy(factor, across = this.size[0] / 2, down = this.size[1] / 2) {
    const anchor = this.toLayout(across, down)
    const pixel = Math.min(Math.max(this.pixel / factor, SMALLEST_PIXEL), FURTHEST_ZOOM_OUT * this.pixelFor(this.extent ?? this.bounds))
    this.moveTo(anchor.map((value, axis) => value + ((this.centre[axis] - value) * pixel) / this.pixel), pixel)
  }

  panBy(across, down) {
    this.moveTo([this.centre[0] - across * this.pixel, this.centre[1] + down * this.pixel], this.pixel)
  }

  resize(width, height) {
    if (!width || !height) return
    // A view that the user chose keeps its upper left corner, so that no node shifts on the screen.
    this.centre = this.toLayout(width / 2, height / 2)
    this.size = [width, height]
    if (this.target) this.fit(this.isFitted ? this.bounds : this.target)
    else this.onMove(false)
  }

  moveTo(centre, pixel, byUser = true) {
    cancelAnimationFrame(this.flight)
    this.target = null
    this.isFitted = false
    this.place(centre, pixel, byUser)
  }

  place(centre, pixel, byUser) {
    this.centre = centre
    this.pixel = pixel
    this.onMove(byUser)
  }
}

function middleOf([left, right, bottom, top]) {
  return [(left + right) / 2, (bottom + top) / 2]
}
