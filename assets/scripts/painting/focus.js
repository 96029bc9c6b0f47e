// One member in the light: all that it observes, with a ring on each node that would be lost without it.

import {paintNode, radiusAt} from "./glyphs.js"
import {OBSERVED, OCCUPIED} from "./inks.js"
import {fillDisc, strokeLines, strokeRing} from "./pen.js"

const VEIL_ALPHA = 0.62
const SMALLEST_RADIUS = 1.2

// As the server makes it for a large network: the node first, and then its neighbours.
export function focusOn(nodes, pairs, node) {
  const ids = [node]
  pairs.forEach((end, slot) => end === node && ids.push(pairs[slot ^ 1]))
  const column = (values) => ids.map((each) => values[each])
  return {ids, x: column(nodes.x), y: column(nodes.y), second: column(nodes.second), occupied: nodes.occupied[node], isWhole: true}
}

// On a grid, a node is observed from its `first` step, and the member `measures` only some of those that rest on it.
const isLost = (focus, place, step) => (focus.first?.[place] ?? 0) <= step && step < focus.second[place]

export const lostWithout = (focus, step) => [...focus.ids].filter((_, place) => isLost(focus, place, step))

export function paintFocus(context, focus, arrangement, camera, inks, moment) {
  const {unit, nodes} = arrangement
  Object.assign(context, {fillStyle: inks.paper, globalAlpha: VEIL_ALPHA})
  context.fillRect(0, 0, ...camera.size)
  const places = Array.from(focus.ids, (_, place) => camera.toScreen(focus.x[place], focus.y[place]))
  const width = places.length > 200 ? 1 : Math.min(Math.max(unit / 2.2, 1.2), 3.6)
  strokeLines(context, places.slice(0, focus.measures).map((place) => [...places[0], ...place]), inks.star, width, Math.min(1, 150 / places.length + 0.03))
  const glyphs = new Map(Array.from(nodes.ids, (id, node) => [id, node]))
  for (let place = places.length - 1; place >= 0; place--) {
    if (place >= focus.measures && !isLost(focus, place, moment.step)) continue
    const node = glyphs.get(focus.ids[place])
    const least = place === 0 ? 3 : places.length > 200 ? SMALLEST_RADIUS : 2
    const radius = Math.max(node === undefined ? 0 : radiusAt(arrangement, node, moment), least)
    const look = place === 0 || nodes.occupied[node] <= moment.step ? OCCUPIED : OBSERVED
    context.fillStyle = inks.fills[look]
    if (node === undefined) fillDisc(context, ...places[place], radius)
    else paintNode(context, arrangement, node, radius, look, inks, moment.step)
    if (isLost(focus, place, moment.step)) strokeRing(context, ...places[place], radius * 1.2 + 1, inks.lost, Math.min(radius / 2, 2.2))
  }
}
