// BP's needs, as arrows from a node to the neighbour that it needs. explorer/drawing/marks.py lists the same.

import STYLE from "../../picture_style.json" with {type: "json"}
import {radiusAt} from "./glyphs.js"
import {FIRST_SHADE} from "./inks.js"
import {beliefsAt} from "./looks.js"
import {fillDisc, scaled, strokeLines, strokeRing} from "./pen.js"

const LOOK = STYLE.need
const TINT_LEVELS = 4
const MOST_TINTED = 3000

// The arrows of this step, and whether all of them can be read. A small network's scene has them for every step.
// For a large one, `fetched` has those around the selected node and in a close-up.
export function needsAt({scene, arrangement, camera, moment}, fetched) {
  const {nodes, x, y, size} = arrangement
  const own = scene.needs?.shares[scene.needs.steps.findLastIndex((each) => each <= moment.step)]
  const source = own ? {...scene.needs, shares: own} : fetched?.step === moment.step && fetched.picture === scene.picture ? fetched : null
  const arrows = []
  if (!source || !moment.hasBeliefs) return {arrows, isLegible: false}
  const glyphs = own ? null : new Map(Array.from(nodes.ids, (id, node) => [id, node]))
  const isOpen = (node) => node === undefined || moment.looks[node] >= FIRST_SHADE
  const isInView = ([across, down]) => across > 0 && down > 0 && across < size[0] && down < size[1]
  let count = 0
  for (let slot = 0; slot < source.shares.length; slot++) {
    const [needer, needed] = [source.needers[slot], source.needed[slot]]
    const [tail, head] = own ? [needer, needed] : [glyphs.get(needer), glyphs.get(needed)]
    if (!isOpen(tail) || !isOpen(head)) continue
    const [from, to] = own
      ? [[x[tail], y[tail]], [x[head], y[head]]]
      : [0, 2].map((end) => camera.toScreen(source.ends[4 * slot + end], source.ends[4 * slot + end + 1]))
    if (!isInView(from) && !isInView(to)) continue
    count++
    if (source.shares[slot] >= 255 * LOOK.least_share) arrows.push({needer, needed, tail, head, from, to, share: source.shares[slot] / 255})
  }
  const isRoomy = count <= 2 * LOOK.most_links && scene.linkLength / camera.pixel >= LOOK.least_link_length
  return {arrows, isLegible: isRoomy && (source.isWhole ?? true)}
}

export const arrowsShown = ({arrows, isLegible}, selected) => arrows.filter(({needed}) => isLegible || needed === selected)

// Where arrows could not be read, each link is tinted by its need instead.
export function paintNeeds(context, {arrows, isLegible}, selected, arrangement, inks, moment) {
  const others = arrows.filter(({needed}) => needed !== selected)
  const dimming = others.length < arrows.length ? LOOK.beside_selected : 1
  if (isLegible) {
    for (const arrow of others) paintArrow(context, arrow, arrangement, moment, inks.possible, dimming * (LOOK.least_alpha + (1 - LOOK.least_alpha) * arrow.share))
    return
  }
  const levels = Array.from({length: TINT_LEVELS + 1}, () => [])
  for (const {from, to, share} of others) levels[Math.round(TINT_LEVELS * share)].push([...from, ...to])
  const thinning = Math.min(Math.sqrt(LOOK.most_links / (levels.slice(1).flat().length + 1)), 1)
  for (let level = 1; level <= TINT_LEVELS; level++) {
    strokeLines(context, levels[level].slice(0, MOST_TINTED), inks.possible, 1, (dimming * thinning * level) / TINT_LEVELS)
  }
}

// These go on top of the nodes, and in a crowd on a veil.
export function paintNeedsOf(context, {arrows, isLegible}, selected, arrangement, inks, moment) {
  const own = arrows.filter(({needed}) => needed === selected)
  if (own.length && !isLegible) {
    Object.assign(context, {fillStyle: inks.paper, globalAlpha: LOOK.veil_alpha})
    context.fillRect(0, 0, ...arrangement.size)
    context.globalAlpha = 1
    for (const [node, place] of [...own.map(({tail, from}) => [tail, from]), [own[0].head, own[0].to]]) {
      context.fillStyle = node === undefined ? inks.possible : inks.fills[moment.looks[node]]
      fillDisc(context, ...place, Math.max(radiusOf(node, arrangement, moment), 3.5))
    }
  }
  for (const arrow of own) paintArrow(context, arrow, arrangement, moment, inks.certain, 1)
}

const radiusOf = (node, arrangement, moment) => (node === undefined ? 3 : radiusAt(arrangement, node, moment))

// It bends to its left, so that the two arrows of a link stay apart.
function paintArrow(context, {from, to, tail, head, share}, arrangement, moment, colour, alpha) {
  const [across, down] = [to[0] - from[0], to[1] - from[1]]
  const [length, rims] = [Math.hypot(across, down), [tail, head].map((node) => radiusOf(node, arrangement, moment) + 1.5)]
  const room = length - rims[0] - rims[1]
  if (room < 3) return
  const width = Math.min(LOOK.least_width + share * scaled(LOOK.width, arrangement.unit), room / 3)
  const bend = Math.min(LOOK.bend * length, LOOK.most_bend) + width
  const control = [(from[0] + to[0]) / 2 + (bend * down) / length, (from[1] + to[1]) / 2 - (bend * across) / length]
  const toward = ([x, y], reach) => {
    const part = reach / Math.hypot(control[0] - x, control[1] - y)
    return [x + part * (control[0] - x), y + part * (control[1] - y)]
  }
  const size = Math.min(LOOK.least_head + LOOK.head_per_width * width, room / 2)
  const [tip, base] = [toward(to, rims[1]), toward(to, rims[1] + size)]
  const side = [0.5 * (tip[1] - base[1]), -0.5 * (tip[0] - base[0])]
  Object.assign(context, {strokeStyle: colour, fillStyle: colour, lineWidth: width, globalAlpha: alpha})
  context.beginPath()
  context.moveTo(...toward(from, rims[0]))
  context.quadraticCurveTo(...control, ...base)
  context.stroke()
  context.beginPath()
  for (const corner of [tip, [base[0] + side[0], base[1] + side[1]], [base[0] - side[0], base[1] - side[1]]]) context.lineTo(...corner)
  context.fill()
  context.globalAlpha = 1
}

// Each open node that is large enough holds its probability, in percent.
export function paintPercents(context, arrangement, inks, moment) {
  const {nodes, x, y, shown} = arrangement
  const beliefs = !nodes.roles && arrangement.leastBelieved && beliefsAt(nodes, moment.step)
  if (!beliefs) return
  Object.assign(context, {textAlign: "center", textBaseline: "middle"})
  for (const node of shown) {
    const [look, radius] = [moment.looks[node], radiusAt(arrangement, node, moment)]
    if (look < FIRST_SHADE || radius < STYLE.percent.least_radius) continue
    const [text, [red, green, blue]] = [String(Math.round((100 * beliefs[node]) / 255)), inks.channels[look]]
    context.font = `600 ${Math.min(radius * (text.length > 2 ? 0.9 : 1.1), 15)}px Roboto, -apple-system, "Segoe UI", Arial, sans-serif`
    context.fillStyle = 0.3 * red + 0.6 * green + 0.1 * blue > STYLE.percent.dark_text_from ? "#111" : "#fff"
    context.fillText(text, x[node], y[node] + 0.5)
  }
}

export function paintSwinging(context, swinging = [], arrangement, inks, moment) {
  const {x, y, unit} = arrangement
  for (const node of swinging) strokeRing(context, x[node], y[node], radiusAt(arrangement, node, moment) + 1.5, inks.ink, scaled(LOOK.swing_ring_width, unit))
}
