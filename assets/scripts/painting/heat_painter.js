// Painting a set that changes on a network that stays, or a shade for each of its nodes.

import {FilmPainter, MOST_CIRCLES} from "./film_painter.js"
import {FIRST_SHADE, OBSERVED, OCCUPIED, SHADES, shadeOf} from "./inks.js"
import {strokeLines} from "./pen.js"

// Radii, as shares of the room that a node has.
const [EMPTY, MEMBER, SHADED] = [0.2, 0.44, 0.44]
// Members are few, so more of them are worth a circle.
const MOST_WITH_ROUND_MEMBERS = 12000

export class HeatPainter extends FilmPainter {
  // `recentHops` has the hops of the last few frames, the latest first.
  paintMembers(context, bits, recentHops) {
    const {looks, inks} = this
    const room = this.paintBackdrop(context)
    for (let node = 0; node < this.count; node++) looks[node] = (bits[node >> 3] >> (node & 7)) & 1 ? OCCUPIED : OBSERVED
    if (this.inView.length > MOST_WITH_ROUND_MEMBERS) return this.paintPixels(context, looks, room)
    context.drawImage(this.emptyNodes(context, room), 0, 0, ...this.camera.size)
    recentHops.forEach((hops, age) => {
      const segments = []
      for (let end = 0; end < hops.length; end += 2) segments.push([hops[end], hops[end + 1]].flatMap((node) => [this.places[2 * node], this.places[2 * node + 1]]))
      const strength = (this.film.hasOwnPlaces ? 0.9 : 0.3) * (1 - age / recentHops.length)
      strokeLines(context, segments, inks.star, Math.max(0.17 * room, 1), strength)
    })
    context.fillStyle = inks.occupied
    for (const node of this.inView) if (looks[node] === OCCUPIED) this.disc(context, node, Math.max(MEMBER * room, 1.6))
  }

  paintShades(context, shades) {
    const {looks} = this
    const room = this.paintBackdrop(context)
    for (let node = 0; node < this.count; node++) looks[node] = shadeOf(shades[node])
    if (this.inView.length > 2 * MOST_CIRCLES) return this.paintPixels(context, looks, room)
    for (let look = FIRST_SHADE; look < FIRST_SHADE + SHADES; look++) {
      context.fillStyle = this.inks.fills[look]
      for (const node of this.inView) if (looks[node] === look) this.disc(context, node, SHADED * room)
    }
  }

  forgetPlaces() {
    super.forgetPlaces()
    this.empty = null
  }

  paintBackdrop(context) {
    this.places ??= this.findPlaces()
    // Links across a disc say little, and would hide its nodes.
    this.paintLinks(context, 0, this.film.ends.length / 2, this.film.hasOwnPlaces ? 0.5 : 0.3)
    return this.room
  }

  // Every node is painted once as observed, and the members cover theirs.
  emptyNodes(context, room) {
    if (!this.empty) {
      this.empty = new OffscreenCanvas(context.canvas.width, context.canvas.height).getContext("2d")
      this.empty.setTransform(context.getTransform())
      this.empty.fillStyle = this.inks.observed
      this.empty.globalAlpha = this.film.hasOwnPlaces ? 1 : 0.6
      for (const node of this.inView) this.disc(this.empty, node, EMPTY * room)
    }
    return this.empty.canvas
  }
}
