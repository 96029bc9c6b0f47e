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

// The members come first, then the best connected. Of its free places, a name takes the one that hides fewest links.
export function placeLabels(context, {nodes, x, y, largest, shown, segments, size}, fontSize) {
  if (shown.length > STYLE.most.labelled_nodes) return []
  const isMember = (node) => Number(nodes.occupied[node] !== NEVER)
  const labels = []
  for (const node of shown.toSorted((one, other) => isMember(other) - isMember(one) || nodes.degrees[other] - nodes.degrees[one])) {
    if (nodes.faded?.[node] === 0 && !nodes.ties) continue
    const text = shortened(nameOf(nodes, node))
    const [across, down] = [context.measureText(text).width / 2 + STYLE.label.padding, fontSize / 2 + 1]
    const places = DIRECTIONS.map(([right, lower]) => {
      const gap = (largest[node] + STYLE.label.gap) / Math.hypot(right, lower)
      const [middleX, middleY] = [x[node] + right * (gap + across), y[node] + lower * (gap + down)]
      return {node, text, left: middleX - across, right: middleX + across, top: middleY - down, bottom: middleY + down}
    })
    const free = places.filter((box) => box.left >= 0 && box.top >= 0 && box.right <= size[0] && box.bottom <= size[1]
      && !labels.some((other) => overlap(box, other)) && !shown.some((other) => touches(box, x[other], y[other], largest[other])))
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
