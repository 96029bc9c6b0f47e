// The browser's copy of a drawing. It takes an edit at once, so that the next gesture need not wait for the server.

const UNPAINTED_RADIUS = 7
const ROOM_PIXELS = 70

const keyOf = (...names) => JSON.stringify(names)

export class Sheet {
  // `stage` holds the canvas's camera and painter.
  constructor(stage) {
    Object.assign(this, {stage, names: [], places: new Map(), arcs: new Map(), solvedArcs: new Map(), changed: [], words: ""})
  }

  take({names, places, arcs, ...about}) {
    Object.assign(this, about, {names, places: new Map(names.map((name, node) => [name, places[node]]))})
    this.arcs = new Map(arcs.map(([tail, head]) => [keyOf(names[tail], names[head]), [names[tail], names[head]]]))
    if (this.isSolved) this.solvedArcs = new Map(this.arcs)
  }

  anticipate(edit, [name, other], place) {
    Object.assign(this, {isSolved: false, changed: []})
    if (edit === "add") this.names = [...this.names, name]
    if (place) this.places.set(name, place)
    if (edit === "link") this.arcs.set(keyOf(name, other), [name, other])
    if (edit === "rename" && other && !this.has(other)) {
      this.places.set(other, this.places.get(name))
      this.names = this.names.map((each) => (each === name ? other : each))
    }
    if (edit === "delete") this.names = this.names.filter((each) => each !== name)
  }

  has(name) {
    return this.names.includes(name)
  }

  hasArc(tail, head) {
    return this.arcs.has(keyOf(tail, head))
  }

  hasLink(one, other) {
    return this.hasArc(one, other) || this.hasArc(other, one)
  }

  // The links that the canvas does not show yet.
  get newLinks() {
    return [...this.arcs].filter(([key]) => !this.solvedArcs.has(key)).map(([, ends]) => ends)
  }

  // The canvas's radius for each place at which it shows a node.
  get painted() {
    const arrangement = this.stage.painter?.arrangement
    if (arrangement && arrangement !== this.known?.arrangement) {
      const {nodes, largest} = arrangement
      const placeOf = (node) => String([nodes.x[node], nodes.y[node]].map((value) => Math.round(value * this.placesPerUnit)))
      this.known = {arrangement, radii: new Map(Array.from(largest, (radius, node) => [placeOf(node), radius]))}
    }
    return this.known?.radii ?? new Map()
  }

  isPainted(name) {
    return this.painted.has(String(this.places.get(name)))
  }

  get isOnCanvas() {
    return this.stage.painter?.nodes.x.length === this.names.length && this.names.every((name) => this.isPainted(name))
  }

  radiusOf(name) {
    return this.painted.get(String(this.places.get(name))) ?? UNPAINTED_RADIUS
  }

  pixelOf(name) {
    return this.stage.camera.toScreen(...this.places.get(name).map((value) => value / this.placesPerUnit))
  }

  placeAt(pixel) {
    return this.stage.camera.toLayout(...pixel).map((value) => Math.round(value * this.placesPerUnit))
  }

  // The name of the nearest node whose rim is within `slack` pixels, or null.
  nodeAt([across, down], slack, except = null) {
    let [found, nearest] = [null, slack]
    for (const name of this.names) {
      const [x, y] = this.pixelOf(name)
      const distance = Math.hypot(x - across, y - down) - this.radiusOf(name)
      if (name !== except && distance < nearest) [found, nearest] = [name, distance]
    }
    return found
  }

  // The ends of the nearest link within `slack` pixels, or null.
  linkAt([across, down], slack) {
    const pixels = new Map(this.names.map((name) => [name, this.pixelOf(name)]))
    let [found, nearest] = [null, slack]
    for (const ends of this.arcs.values()) {
      if (!ends.every((name) => pixels.has(name))) continue
      const [[x0, y0], [x1, y1]] = ends.map((name) => pixels.get(name))
      const share = ((across - x0) * (x1 - x0) + (down - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2)
      const distance = Math.hypot(x0 + share * (x1 - x0) - across, y0 + share * (y1 - y0) - down)
      if (share > 0 && share < 1 && distance < nearest) [found, nearest] = [ends, distance]
    }
    return found
  }

  // The next letter where nodes are lettered, and otherwise the next number.
  freeName() {
    for (const letters of ["ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz"]) {
      const free = [...letters].find((letter) => !this.has(letter))
      if (free && this.names.length && this.names.every((name) => name.length === 1 && letters.includes(name))) return free
    }
    return String(Math.max(0, ...this.names.filter((name) => /^\d{1,15}$/.test(name)).map(Number)) + 1)
  }

  // A pixel in view with room around it: beside a node, or without one near the middle.
  freePixelNear(name) {
    const {size} = this.stage.camera
    const start = name === null ? size.map((side) => side / 2) : this.pixelOf(name)
    for (let room = ROOM_PIXELS; room > 4; room /= 2) {
      for (let tried = 0; tried < 60; tried++) {
        const [reach, angle] = [1.2 * room * Math.ceil(tried / 6), ((tried - 1) * Math.PI) / 3]
        const pixel = [start[0] + reach * Math.cos(angle), start[1] + reach * Math.sin(angle)]
        const isInView = pixel.every((value, axis) => value > 60 && value < size[axis] - 60)
        if (isInView && this.nodeAt(pixel, 0.8 * room) === null) return pixel
      }
    }
    return size.map((side) => side / 2)
  }
}
