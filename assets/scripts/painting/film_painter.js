// Painting one stage of a growing network.

import STYLE from "../../picture_style.json" with {type: "json"}
import {CORE, OBSERVED, OCCUPIED, packed} from "./inks.js"
import {fillDisc} from "./pen.js"

// Of the room that a node has. The core stands out, since it is the subject.
const RADII = {[OBSERVED]: STYLE.film.radii.observed, [OCCUPIED]: STYLE.film.radii.occupied, [CORE]: STYLE.film.radii.core}
export const MOST_CIRCLES = 3000
// A core of up to so many nodes has its links drawn in its colour, and a halo, or it would be overlooked.
const SMALL_CORE = 40
const MOST_NEW_LINKS = 40

export class FilmPainter {
  constructor(film, inks, camera) {
    Object.assign(this, {film, inks, camera, count: film.positions.length / 2})
    this.looks = new Uint8Array(this.count)
    this.forgetPlaces()
  }

  forgetPlaces() {
    this.places = this.web = this.raster = null
  }

  looksAt(stage) {
    const {looks, count, film} = this
    const row = stage * Math.ceil(count / 4)
    for (let node = 0; node < count; node++) looks[node] = (film.looks[row + (node >> 2)] >> (2 * (node & 3))) & 3
    return looks
  }

  // The distance between neighbouring nodes, in pixels.
  get room() {
    const {film, camera, count} = this
    const [left, right, bottom, top] = film.bounds
    const area = ((right - left) * (top - bottom)) / camera.pixel ** 2
    return Math.min(Math.sqrt(((film.hasOwnPlaces ? STYLE.film.filled_share_with_own_places : Math.PI / 4) * area) / count), STYLE.film.most_spacing)
  }

  paint(context, stage) {
    const {film, count, room} = this
    this.places ??= this.findPlaces()
    const looks = this.looksAt(stage)
    const [start, stop] = [film.spans[2 * stage], film.spans[2 * stage + 1]]
    this.paintLinks(context, start, stop)
    const before = film.spans[2 * stage - 1]
    if (film.isNested && stop - before <= MOST_NEW_LINKS) this.stroke(context, before, stop, this.inks.ink, 1, 0.7)
    if (this.inView.length <= MOST_CIRCLES) this.paintCircles(context, looks, room)
    else this.paintPixels(context, looks, room)
    if (film.core[stage] * count <= SMALL_CORE) this.markCore(context, looks, start, stop, room)
  }

  findPlaces() {
    const {film: {positions}, camera, count} = this
    const [places, [width, height]] = [new Float32Array(2 * count), camera.size]
    this.inView = []
    for (let node = 0; node < count; node++) {
      const [x, y] = camera.toScreen(positions[2 * node], positions[2 * node + 1])
      places[2 * node] = x
      places[2 * node + 1] = y
      if (x >= 0 && x < width && y >= 0 && y < height) this.inView.push(node)
    }
    return places
  }

  // Links that were there at the last stage stay on a canvas of their own.
  paintLinks(context, start, stop, fade = 1) {
    const {film, camera} = this
    if (!this.web || this.web.start !== start || this.web.stop > stop) {
      const web = new OffscreenCanvas(context.canvas.width, context.canvas.height).getContext("2d")
      web.setTransform(context.getTransform())
      this.web = {context: web, start, stop: start}
    }
    const strength = film.hasOwnPlaces ? STYLE.film.link_alpha_with_own_places : STYLE.film.link_alpha
    this.stroke(this.web.context, this.web.stop, stop, this.inks.link, 1 / devicePixelRatio, strength)
    this.web.stop = stop
    context.globalAlpha = fade * (film.hasOwnPlaces ? 1 : Math.min(Math.sqrt(STYLE.film.most_unfaded_links / (stop - start + 1)), 1))
    context.drawImage(this.web.context.canvas, 0, 0, ...camera.size)
    context.globalAlpha = 1
  }

  // One by one, since a long path that crosses itself is slow to fill.
  stroke(context, start, stop, colour, width, strength, isWanted = () => true) {
    const {places, film: {ends}} = this
    Object.assign(context, {strokeStyle: colour, lineWidth: width, globalAlpha: strength})
    for (let link = start; link < stop; link++) {
      const [one, other] = [ends[2 * link], ends[2 * link + 1]]
      if (!isWanted(one, other)) continue
      context.beginPath()
      context.moveTo(places[2 * one], places[2 * one + 1])
      context.lineTo(places[2 * other], places[2 * other + 1])
      context.stroke()
    }
    context.globalAlpha = 1
  }

  disc(context, node, radius) {
    fillDisc(context, this.places[2 * node], this.places[2 * node + 1], radius)
  }

  paintCircles(context, looks, room) {
    for (const look of [OBSERVED, OCCUPIED, CORE]) {
      context.fillStyle = this.inks.fills[look]
      for (const node of this.inView) if (looks[node] === look) this.disc(context, node, RADII[look] * room)
    }
  }

  // Where nodes share a pixel the last one has it, which keeps the proportions, since their numbers say nothing.
  paintPixels(context, looks, room) {
    const {places, camera: {size: [width, height]}} = this
    this.raster ??= {image: new ImageData(width, height), canvas: new OffscreenCanvas(width, height)}
    const {image, canvas} = this.raster
    const [pixels, inks] = [new Uint32Array(image.data.buffer).fill(0), this.inks.channels.map((each) => packed(...each, 255))]
    const side = Math.max(Math.round(0.62 * room), 2)
    for (const node of this.inView) {
      const [x, y] = [Math.min(places[2 * node], width - side) | 0, Math.min(places[2 * node + 1], height - side) | 0]
      const ink = inks[looks[node]]
      for (let row = y; row < y + side; row++) for (let column = x; column < x + side; column++) pixels[row * width + column] = ink
    }
    canvas.getContext("2d").putImageData(image, 0, 0)
    context.drawImage(canvas, -side / 2, -side / 2)
  }

  markCore(context, looks, start, stop, room) {
    const core = this.inView.filter((node) => looks[node] === CORE)
    if (!core.length) return
    this.stroke(context, start, stop, this.inks.core, 2, 1, (one, other) => looks[one] === CORE && looks[other] === CORE)
    context.fillStyle = this.inks.core
    for (const [radius, strength] of [[Math.max(0.8 * room, 9), 0.3], [Math.max(RADII[CORE] * room, 3.5), 1]]) {
      context.globalAlpha = strength
      for (const node of core) this.disc(context, node, radius)
    }
  }
}
