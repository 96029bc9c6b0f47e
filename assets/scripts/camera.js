// Keeps a figure's ranges at one scale in x and y through fitting, zooming and resizing.

const MARGIN = 22

class Camera {
  constructor(plot, frame) {
    this.plot = plot
    this.frame = frame
    this.bounds = [-1, 1, -1, 1]
    // Until the user moves it, the view stays fitted.
    this.isFitted = true
    this.isMoving = false
  }

  get size() {
    return [this.frame.clientWidth, this.frame.clientHeight]
  }

  get view() {
    const {x_range, y_range} = this.plot
    return [x_range.start, x_range.end, y_range.start, y_range.end]
  }

  // Layout units per pixel that would show all of a box.
  scaleFor([left, right, bottom, top], margin) {
    const [width, height] = this.size
    return Math.max((right - left) / Math.max(width - 2 * margin, 1), (top - bottom) / Math.max(height - 2 * margin, 1))
  }

  frameBox(box, scale) {
    const [width, height] = this.size
    if (!width || !height) return
    const [x, y] = [(box[0] + box[1]) / 2, (box[2] + box[3]) / 2]
    this.isMoving = true
    setLocally(this.plot.x_range, {start: x - (scale * width) / 2, end: x + (scale * width) / 2})
    setLocally(this.plot.y_range, {start: y - (scale * height) / 2, end: y + (scale * height) / 2})
    this.isMoving = false
  }

  fit() {
    this.isFitted = true
    this.frameBox(this.bounds, this.scaleFor(this.bounds, MARGIN))
  }

  lookAt(box, zoom = 1) {
    this.isFitted = false
    this.frameBox(box, this.scaleFor(box, 0) / zoom)
  }

  resize() {
    if (this.isFitted) this.fit()
    else this.frameBox(this.view, (this.view[1] - this.view[0]) / (this.size[0] || 1))
  }
}
