// Names beside their nodes, where they cover no node and no other name.

import STYLE from "../../picture_style.json" with {type: "json"}
import {NEVER, nameOf} from "./looks.js"

const UNLIT_ALPHA = 0.35
// Right, left, above, below, and then the corners.
const DIRECTIONS = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]]

export const shortened = (name) => (name.length > STYLE.label.most_letters ? `${name.slice(0, STYLE.label.most_letters - 1)}…` : name)

export const overlap = (one, other) => one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom

function touches(box, x, y, radius) {
  return Math.hypot(Math.max(box.left - x, 0, x - box.right), Math.max(box.top - y, 0, y - box.bottom)) < radius
}

function isCrossed({left, right, top, bottom}, [x0, y0, x1, y1]) {
  if (!overlap({left, right, top, bottom}, {left: Math.min(x0, x1), right: Math.max(x0, x1), top: Math.min(y0, y1), bottom: Math.max(y0, y1)})) return false
  const sides = [[left, top], [right, top], [left, bottom], [right, bottom]].map(([x, y]) => (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0))
  return sides.includes(true) && sides.includes(false)
}

// Featured nodes are named however crowded the view, and all others only in a close-up of some other part.
function nodesToName({nodes, shown, unit}, isCrowded) {
  const isRoomy = !isCrowded && shown.length <= STYLE.most.labelled_nodes && unit > STYLE.label.least_unit
  const featured = shown.filter((node) => nodes.featured?.[node])
  return isRoomy && featured.length !== nodes.featuredCount ? shown : featured
}

// Featured targets come first, then the members, then the best connected.
// Of its free places, a name takes the one that hides fewest links.
export function placeLabels(context, arrangement, fontSize, isCrowded) {
  const {nodes, x, y, largest, size} = arrangement
  const shown = nodesToName(arrangement, isCrowded)
  const segments = shown === arrangement.shown
    ? arrangement.segments
    : shown.filter((node) => nodes.observers[node] >= 0).map((node) => [node, nodes.observers[node]].flatMap((end) => [x[end], y[end]]))
  const rank = (node) => 2 * (nodes.targets?.[node] ?? 0) + Number(nodes.occupied[node] !== NEVER)
  const labels = []
  for (const node of shown.toSorted((one, other) => rank(other) - rank(one) || nodes.degrees[other] - nodes.degrees[one])) {
    if (nodes.faded?.[node] === 0 && !nodes.ties) continue
    const text = shortened(nameOf(nodes, node))
    const [across, down] = [context.measureText(text).width / 2 + STYLE.label.padding, fontSize / 2 + 1]
    const places = DIRECTIONS.map(([right, lower]) => {
      const gap = (largest[node] + STYLE.label.gap + (nodes.roles && nodes.targets?.[node] ? STYLE.target.gap : 0)) / Math.hypot(right, lower)
      const [middleX, middleY] = [x[node] + right * (gap + across), y[node] + lower * (gap + down)]
      return {node, text, left: middleX - across, right: middleX + across, top: middleY - down, bottom: middleY + down}
    })
    const clear = places.filter((box) => box.left >= 0 && box.top >= 0 && box.right <= size[0] && box.bottom <= size[1]
      && !labels.some((other) => overlap(box, other)))
    const apart = clear.filter((box) => !shown.some((other) => touches(box, x[other], y[other], largest[other])))
    const free = apart.length || !nodes.featured?.[node] ? apart : clear
    const hidden = free.map((box) => segments.filter((segment) => isCrossed(box, segment)).length)
    if (free.length) labels.push(free[hidden.indexOf(Math.min(...hidden))])
  }
  return labels
}

// Links are painted through this clip, so that none strikes through a name.
export function clipOutLabels(context, labels, [width, height]) {
  if (!labels.length) return
  context.beginPath()
  context.rect(0, 0, width, height)
  for (const {left, right, top, bottom} of labels) context.roundRect(left, top, right - left, bottom - top, 3)
  context.clip("evenodd")
}

export function paintLabels(context, labels, colour, isLit) {
  Object.assign(context, {fillStyle: colour, textAlign: "center", textBaseline: "middle"})
  for (const {node, text, left, right, top, bottom} of labels) {
    context.globalAlpha = isLit(node) ? 1 : UNLIT_ALPHA
    context.fillText(text, (left + right) / 2, (top + bottom) / 2 + 0.5)
  }
  context.globalAlpha = 1
}
