// A proof: each witness ringed and numbered in its patch, and parts of a token as slices.
// These are the marks of `patches` and `tokens` in explorer/drawing/marks.py.

import STYLE from "../../picture_style.json" with {type: "json"}
import {fillDisc, scaled, strokeLines, strokeRing} from "./pen.js"

const LOOK = STYLE.token
const COLLECTING_ALPHA = 0.2

// A holder in a crowd is no glyph, and so has a place and a size of its own.
export function holdersAt({tokens}, {nodes, x, y, largest}, camera, step) {
  return Array.from(tokens?.steps ?? [], (_, holder) => {
    const glyph = tokens.glyphs[holder]
    const place = glyph < 0 ? camera.toScreen(tokens.x[holder], tokens.y[holder]) : [x[glyph], y[glyph]]
    const radius = Math.max(largest[glyph] ?? 0, LOOK.least_radius)
    return {holder, glyph, place, radius, number: tokens.numbers[holder], share: tokens.shares[holder], isMember: nodes.occupied[glyph] <= step}
  }).filter(({holder}) => tokens.steps[holder] <= step)
}

function spokesOf({tokens}, holders, camera) {
  const spokes = new Map(holders.filter(({number}) => number).map(({holder}) => [holder, []]))
  const places = new Map(holders.map(({holder, place}) => [holder, place]))
  tokens.owners.forEach((owner, spoke) => spokes.get(owner)?.push([...places.get(owner), ...camera.toScreen(tokens.ends[2 * spoke], tokens.ends[2 * spoke + 1])]))
  return spokes
}

export function paintPatches(context, scene, holders, {unit}, camera, inks) {
  const [spokes, width] = [spokesOf(scene, holders, camera), scaled(LOOK.patch_width, unit)]
  context.lineCap = "round"
  for (const {holder, number, place} of holders.filter((each) => each.number)) {
    strokeLines(context, [[...place, ...place], ...spokes.get(holder)], inks.tints[number % inks.tints.length], width, 1)
  }
  context.lineCap = "butt"
  return [...spokes.values()].flat()
}

export function paintSpokes(context, spokes, {unit}, inks) {
  strokeLines(context, spokes, inks.token, scaled(LOOK.spoke_width, unit), LOOK.spoke_alpha)
}

export function paintHolders(context, holders, inks) {
  Object.assign(context, {textAlign: "center", textBaseline: "middle"})
  for (const {place, radius, number, share, isMember} of holders) {
    context.fillStyle = number && isMember ? inks.occupied : inks.paper
    fillDisc(context, ...place, radius)
    strokeRing(context, ...place, radius, number ? inks.token : isMember ? inks.occupied : inks.link, scaled(number || isMember ? LOOK.ring_width : LOOK.rim_width, radius))
    context.fillStyle = number && isMember ? inks.paper : inks.token
    if (!number) fillSlice(context, place, LOOK.slice * radius, share)
    else if (radius >= LOOK.least_numbered_radius) {
      context.font = `${Math.min(radius * Math.min(2.3 / String(number).length, 1.3), 15)}px Roboto, Arial, sans-serif`
      context.fillText(number, place[0], place[1] + 0.5)
    }
  }
}

export function fillSlice(context, [x, y], radius, share) {
  context.beginPath()
  context.moveTo(x, y)
  for (let corner = 0; corner <= LOOK.slice_sides; corner++) {
    const angle = (2 * Math.PI * share * corner) / LOOK.slice_sides
    context.lineTo(x + radius * Math.sin(angle), y - radius * Math.cos(angle))
  }
  context.fill()
}

// All that one node would collect from. It is a single path, so that its arms do not darken where they meet.
export function paintCollecting(context, focus, {unit}, camera, inks) {
  const places = Array.from(focus.ids, (_, place) => camera.toScreen(focus.x[place], focus.y[place]))
  Object.assign(context, {strokeStyle: inks.token, lineWidth: 1.3 * scaled(LOOK.patch_width, unit), lineCap: "round", globalAlpha: COLLECTING_ALPHA})
  context.beginPath()
  for (const place of places) {
    context.moveTo(...places[0])
    context.lineTo(...place)
  }
  context.stroke()
  context.lineCap = "butt"
  strokeLines(context, places.map((place) => [...places[0], ...place]), inks.token, scaled(STYLE.star.width, unit), 1)
}

// For a node that was tapped. The one under the pointer has a tooltip instead.
export function paintSum(context, focus, camera, inks) {
  const [text, [x, y]] = [focus.about.at(-1), camera.toScreen(focus.x[0], focus.y[0])]
  const half = context.measureText(text).width / 2 + 4
  const place = [Math.min(Math.max(x, half), camera.size[0] - half), y < 44 ? y + 32 : y - 32]
  context.fillStyle = inks.paper
  context.fillRect(place[0] - half, place[1] - 11, 2 * half, 22)
  Object.assign(context, {fillStyle: inks.token, textAlign: "center"})
  context.fillText(text, ...place)
}
