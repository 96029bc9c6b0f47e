// The territories of a scene's glyphs: a pixel belongs to the domain of the nearest star that reaches it.
// explorer/drawing/territory.py does the same for crowded views.

import STYLE from "../../picture_style.json" with {type: "json"}
import {NEVER} from "./looks.js"
import {fillDisc, scaled} from "./pen.js"
import {territoryRaster} from "./rasters.js"

// In the Domains layout a territory is a plain disc, which can move with its member.
export function paintDiscs(context, {nodes, x, y}, camera, {tints}, {step, effect}) {
  const alpha = context.globalAlpha
  for (let node = 0; node < x.length; node++) {
    if (nodes.occupied[node] > step || !nodes.reaches[node]) continue
    context.fillStyle = tints[nodes.tints[node]]
    context.globalAlpha = nodes.occupied[node] === step ? alpha * effect : alpha
    fillDisc(context, x[node], y[node], nodes.reaches[node] / camera.pixel)
  }
}

export function territoriesOf(nodes, camera, inks) {
  const [width, height] = camera.size
  const [left, , bottom] = camera.view
  const count = width * height
  const [owners, depths, rivals] = [new Int32Array(count).fill(-1), new Float32Array(count).fill(-1), new Float32Array(count).fill(-1)]
  const [tint, alpha, at] = [new Uint8Array(count), new Uint8Array(count), new Uint16Array(count)]
  let furthest = 0
  for (let node = 0; node < nodes.x.length; node++) {
    const isMember = nodes.occupied[node] !== NEVER
    const [owner, reach] = [isMember ? node : nodes.observers[node], nodes.reaches[node] / camera.pixel]
    if (owner < 0 || !reach) continue
    furthest = Math.max(furthest, reach)
    const joinedAt = isMember ? nodes.occupied[node] : Math.max(nodes.observed[node], nodes.occupied[owner] ?? 0)
    const [x, y] = [(nodes.x[node] - left) / camera.pixel - 0.5, (nodes.y[node] - bottom) / camera.pixel - 0.5]
    const [across, up] = [(nodes.x[owner] - nodes.x[node]) / camera.pixel, (nodes.y[owner] - nodes.y[node]) / camera.pixel]
    const inverse = 1 / (across * across + up * up + 1e-9)
    const span = (start, length, most) =>
      [Math.max(Math.floor(start + Math.min(length, 0) - reach), 0), Math.min(Math.ceil(start + Math.max(length, 0) + reach + 1), most)]
    const [[firstColumn, lastColumn], [firstRow, lastRow]] = [span(x, across, width), span(y, up, height)]
    for (let row = firstRow; row < lastRow; row++) {
      for (let column = firstColumn, place = row * width + column; column < lastColumn; column++, place++) {
        const along = Math.min(Math.max(((column - x) * across + (row - y) * up) * inverse, 0), 1)
        const offAcross = column - x - along * across
        const offUp = row - y - along * up
        const depth = reach - Math.sqrt(offAcross * offAcross + offUp * offUp)
        if (depth <= rivals[place]) continue
        if (owners[place] >= 0 && owners[place] !== owner) rivals[place] = Math.min(depth, depths[place])
        if (depth <= depths[place]) continue
        depths[place] = depth
        owners[place] = owner
        tint[place] = nodes.tints[node]
        at[place] = joinedAt
      }
    }
  }
  const seam = scaled(STYLE.territory.seam_width, furthest)
  for (let place = 0; place < count; place++) {
    const inSeam = rivals[place] > -1 ? (depths[place] - rivals[place]) / seam : 1
    alpha[place] = 255 * Math.max(Math.min(depths[place] + 0.5, inSeam, 1), 0)
  }
  return territoryRaster([...camera.view, width, height], {tint, alpha, at}, inks)
}
