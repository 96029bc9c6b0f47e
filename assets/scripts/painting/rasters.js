// Images whose pixels know their times, and so can show any step. They stand in for the image of
// explorer/drawing/shading.py during motion, and must keep to its tones.

import STYLE from "../../picture_style.json" with {type: "json"}
import {CORE, DIFFERENT, FADED, OBSERVED, OCCUPIED, ROLE_LOOKS, UNOBSERVED, packed, shadeOf} from "./inks.js"
import {beliefsAt} from "./looks.js"

// Its bottom row comes first, as a layout's y points up.
class Raster {
  constructor([left, right, bottom, top], width, height) {
    Object.assign(this, {left, right, bottom, top})
    this.canvas = new OffscreenCanvas(width, height)
    this.image = new ImageData(width, height)
    this.pixels = new Uint32Array(this.image.data.buffer)
    this.shown = null
  }

  // `fade` is how far the pixels of this very step have come in.
  paint(context, camera, step, fade = 1) {
    if (this.shown !== step + fade / 2) {
      this.shown = step + fade / 2
      this.fill(step, fade)
      this.canvas.getContext("2d").putImageData(this.image, 0, 0)
    }
    const [[left, bottom], [right, top]] = [camera.toScreen(this.left, this.bottom), camera.toScreen(this.right, this.top)]
    context.save()
    context.scale(1, -1)
    context.drawImage(this.canvas, left, -bottom, right - left, bottom - top)
    context.restore()
  }
}

// Each pixel has one ink, from the step that `at` gives on, or always.
class TimedRaster extends Raster {
  constructor(view, inks, at) {
    super(view, view[4], view[5])
    Object.assign(this, {inks, at})
  }

  paint(context, camera, step, fade) {
    super.paint(context, camera, this.at ? step : 0, this.at ? fade : 1)
  }

  fill(step, fade) {
    const {pixels, inks, at} = this
    if (!at) return pixels.set(inks)
    for (let pixel = 0; pixel < pixels.length; pixel++) pixels[pixel] = at[pixel] <= step ? inks[pixel] : 0
    if (fade === 1) return
    for (let pixel = 0; pixel < pixels.length; pixel++) {
      if (at[pixel] === step) pixels[pixel] = (inks[pixel] & 0xffffff) | (((inks[pixel] >>> 24) * fade) << 24)
    }
  }
}

export function territoryRaster(view, {tint, alpha, at}, {tintPixels}) {
  const inks = new Uint32Array(tint.length)
  for (let pixel = 0; pixel < inks.length; pixel++) inks[pixel] = alpha[pixel] && tintPixels[tint[pixel]] | (alpha[pixel] << 24)
  return new TimedRaster(view, inks, at)
}

// The more links cross a pixel, the nearer it comes to the strongest alpha.
export function threadRaster(view, {counts, typical, at, alpha: strongest}, ink) {
  const shades = Uint32Array.from({length: 256}, (_, count) => ink | (((255 * strongest * count) / (count + typical)) << 24))
  const inks = new Uint32Array(counts.length)
  for (let pixel = 0; pixel < inks.length; pixel++) inks[pixel] = shades[counts[pixel]]
  return new TimedRaster(view, inks, at)
}

// How many of each cell's nodes have made one change, kept up to date as the step moves.
class Counter {
  constructor(size, {cells = [], ends = []} = {}) {
    Object.assign(this, {cells, ends, counts: new Int32Array(size), applied: 0})
  }

  by(step) {
    return this.ends[Math.min(step, this.ends.length - 1)] ?? 0
  }

  at(step) {
    const {cells, counts} = this
    const wanted = this.by(step)
    for (let change = this.applied; change < wanted; change++) counts[cells[change]]++
    for (let change = wanted; change < this.applied; change++) counts[cells[change]]--
    this.applied = wanted
    return counts
  }
}

// Each cell mixes the colours of its nodes in their true proportions, and is the more opaque the more it holds.
export class CellRaster extends Raster {
  constructor({view, cells, inView, hasTerritories}, inks) {
    const [width, height, side] = cells.grid
    const [left, right, bottom] = view
    const size = (side * (right - left)) / view[4]
    super([left, left + width * size, bottom, bottom + height * size], width, height)
    Object.assign(this, {cells, inks, width, inView, dot: cells.dots[0], memberDot: cells.dots[1]})
    const {sparsest_alpha: sparsest, opaque_from_density, aside_alpha, observed_alpha_on_territory} = STYLE.crowd
    this.observedAlpha = hasTerritories && side > 1 ? observed_alpha_on_territory : 1
    const {observed, occupied, different, faded} = cells.changes
    this.counters = [observed, occupied, different, faded].map((each) => new Counter(cells.totals.length, each))
    const full = Math.log(1 + (opaque_from_density * inView) / cells.totals.length)
    this.alphas = Uint8Array.from(cells.totals, (total, cell) =>
      255 * (cells.aside[cell] ? aside_alpha : 1) * (side === 1 ? 1 : sparsest + (1 - sparsest) * Math.min(Math.log(1 + total) / full, 1)))
  }

  showsBeliefs(step) {
    const [observed, , , faded] = this.counters
    // Every role but the first, which is undecided, is shown on the scale of probabilities.
    if (this.cells.roles.length) return this.cells.roles.slice(1).some((counts) => counts.some(Boolean))
    return Boolean(beliefsAt(this.cells, step)) && observed.by(step) + faded.by(step) < this.inView
  }

  fillByRole() {
    const {places, totals, roles} = this.cells
    const colours = ROLE_LOOKS.map((look) => this.inks.channels[look])
    this.pixels.fill(0)
    for (let cell = 0; cell < places.length; cell++) {
      const mix = (channel) => roles.reduce((sum, counts, role) => sum + counts[cell] * colours[role][channel], 0) / totals[cell]
      this.stamp(places[cell], this.dot, packed(mix(0), mix(1), mix(2), this.alphas[cell]))
    }
  }

  fill(step) {
    if (this.cells.roles.length) return this.fillByRole()
    const {places, totals, aside, coreStep} = this.cells
    const {channels} = this.inks
    const [observed, occupied, different, faded] = this.counters.map((counter) => counter.at(step))
    const beliefs = beliefsAt(this.cells, step)
    const [cyan, blue, green, pale] = [OBSERVED, OCCUPIED, DIFFERENT, FADED].map((look) => channels[look])
    const [members, likely] = [[], 255 * STYLE.crowd.large_from_belief]
    this.pixels.fill(0)
    for (let cell = 0; cell < places.length; cell++) {
      const waiting = channels[beliefs ? shadeOf(beliefs[cell]) : step >= coreStep ? CORE : UNOBSERVED]
      const sheer = this.observedAlpha * (observed[cell] - occupied[cell])
      const weight = totals[cell] - observed[cell] + occupied[cell] + sheer
      const mix = (channel) =>
        (waiting[channel] * (totals[cell] - observed[cell] - faded[cell]) + pale[channel] * faded[cell] + cyan[channel] * sheer
          + blue[channel] * (occupied[cell] - different[cell]) + green[channel] * different[cell]) / weight
      const ink = packed(mix(0), mix(1), mix(2), (this.alphas[cell] * weight) / totals[cell])
      const isLikely = beliefs?.[cell] >= likely && observed[cell] < totals[cell]
      if ((occupied[cell] || isLikely) && !aside[cell] && this.memberDot > this.dot) members.push(places[cell], ink)
      else this.stamp(places[cell], this.dot, ink)
    }
    for (let index = 0; index < members.length; index += 2) this.stamp(members[index], this.memberDot, members[index + 1])
  }

  stamp(place, side, ink) {
    const {pixels, width} = this
    pixels[place] = ink
    // A dot at the very edge stays one pixel, so that it does not wrap around.
    if (side < 2 || place % width === 0 || place % width === width - 1) return
    pixels[place + 1] = pixels[place + width] = pixels[place + width + 1] = ink
    if (side < 3) return
    pixels[place - 1] = pixels[place - width] = ink
    pixels[place + width - 1] = pixels[place - width + 1] = pixels[place - width - 1] = ink
  }
}
