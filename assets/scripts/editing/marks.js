// What the editor paints over the canvas: edits that are not solved yet, the selection, a drag, and what changed.

import {fillDisc, strokeLines, strokeRing} from "../painting/pen.js"

export function paintMarks(canvas, sheet, {chosen, pull}) {
  const {camera, painter: {inks}} = sheet.stage
  const context = canvas.getContext("2d")
  Object.assign(canvas, {width: camera.size[0] * devicePixelRatio, height: camera.size[1] * devicePixelRatio})
  context.scale(devicePixelRatio, devicePixelRatio)
  const segmentOf = (ends) => ends.flatMap((name) => sheet.pixelOf(name))
  const ring = (name, gap, colour, width) => strokeRing(context, ...sheet.pixelOf(name), sheet.radiusOf(name) + gap, colour, width)

  strokeLines(context, sheet.newLinks.filter((ends) => ends.every((name) => sheet.has(name))).map(segmentOf), inks.link, 1.5, 0.8)
  context.fillStyle = inks.unobserved
  for (const name of sheet.names) if (!sheet.isPainted(name)) fillDisc(context, ...sheet.pixelOf(name), sheet.radiusOf(name))

  context.setLineDash([3, 3])
  for (const name of sheet.changed) ring(name, 2.5, inks.ink, 1.5)
  context.setLineDash([])

  context.globalAlpha = 0.3
  if (chosen.length === 1) ring(chosen[0], 4, inks.accent, 8)
  else if (chosen.length) strokeLines(context, [segmentOf(chosen)], inks.accent, 8, 0.3)
  context.globalAlpha = 1

  if (!pull) return
  const isLinking = pull.to !== null
  context.setLineDash(isLinking ? [] : [5, 5])
  strokeLines(context, [[...sheet.pixelOf(pull.from), ...(isLinking ? sheet.pixelOf(pull.to) : pull.pixel)]], inks.accent, 2, 1)
  context.setLineDash([])
  if (isLinking) ring(pull.to, 4, inks.accent, 2)
  else strokeRing(context, ...pull.pixel, sheet.radiusOf(pull.from), inks.accent, 2)
}
