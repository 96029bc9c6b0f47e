// Keeps a figure's ranges at one scale in x and y through fitting, zooming and resizing.

const MARGIN = 22

class Camera {
  constructor(plot, frame) {
    this.plot = plot
    this.frame = frame
    this.bounds = [-1, 1, -1, 1]
    // Until the user moves it, the view stays fitted to this box.
    this.target = this.bounds
    this.isWhole = true
    this.isMoving = false
  }

  get isFitted() {
    return this.target !== null && this.isWhole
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

  fit(box = this.bounds) {
    this.target = box
    this.isWhole = box === this.bounds
    this.frameBox(box, this.scaleFor(box, MARGIN))
  }

  flyTo(box) {
    const [from, started] = [this.view, performance.now()]
    const duration = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : 450
    const move = () => {
      const share = 1 - (1 - Math.min((performance.now() - started) / duration, 1)) ** 3
      this.lookAt(from.map((side, index) => side + (box[index] - side) * share))
      if (share < 1) requestAnimationFrame(move)
    }
    move()
  }

  lookAt(box, zoom = 1) {
    this.target = null
    this.frameBox(box, this.scaleFor(box, 0) / zoom)
  }

  resize() {
    if (this.target) this.fit(this.isWhole ? this.bounds : this.target)
    else this.frameBox(this.view, (this.view[1] - this.view[0]) / (this.size[0] || 1))
  }
}
