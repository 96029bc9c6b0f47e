// With a demand, how much each unobserved node still lacks: a slice for the observers that it has, and a number for the rest.
// These are the marks of `lacks` in explorer/drawing/marks.py.

import STYLE from "../../picture_style.json" with {type: "json"}
import {radiusAt} from "./glyphs.js"
import {FIRST_SHADE, OBSERVED} from "./inks.js"
import {fillSlice} from "./tokens.js"

export function lacksAt({lacks, observed}, step) {
  const left = Array.from(lacks?.demands ?? [], (demand, node) => (observed[node] <= step ? 0 : demand))
  lacks?.places.forEach((node, arrival) => (left[node] -= left[node] && lacks.steps[arrival] <= step))
  return left
}

export function paintLacks(context, arrangement, inks, moment) {
  const {nodes, shown, x, y, leastBelieved} = arrangement
  const left = lacksAt(nodes, moment.effect > 0.85 ? moment.step : moment.step - 1)
  Object.assign(context, {textAlign: "center", textBaseline: "middle"})
  for (const node of shown.filter((each) => left[each] && nodes.occupied[each] > moment.step)) {
    const [radius, isBelieved] = [radiusAt(arrangement, node, moment), moment.looks[node] >= FIRST_SHADE]
    context.fillStyle = inks.fills[OBSERVED]
    const share = 1 - left[node] / nodes.lacks.demands[node]
    if (share && !(isBelieved && leastBelieved)) fillSlice(context, [x[node], y[node]], radius, share)
    if (isBelieved || radius < STYLE.lack.least_numbered_radius) continue
    Object.assign(context, {fillStyle: "#111", font: `${Math.min(radius * Math.min(2.3 / String(left[node]).length, 1.5), 15)}px Roboto, Arial, sans-serif`})
    context.fillText(left[node], x[node], y[node] + 0.5)
  }
}
