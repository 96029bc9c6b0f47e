// A round close-up in a corner, with lines to the spot that it shows.

import {Camera} from "./camera.js"
import {strokeLines, strokeRing} from "./pen.js"

const MARGIN = 4

// `view` is four sides and then a size.
export function stillCamera(view) {
  const camera = new Camera(() => {})
  camera.resize(...view.slice(4))
  camera.lookAt(view)
  return camera
}

// `paintInside` paints what the `near` camera sees.
export function paintLoupe(context, camera, near, [isRight, isHigh], {ink, paper}, paintInside) {
  const radius = near.size[0] / 2
  const inset = MARGIN + radius
  const centre = [isRight ? camera.size[0] - inset : inset, isHigh ? inset : camera.size[1] - inset]
  const spot = camera.toScreen(...near.centre)
  const spotRadius = Math.max((radius * near.pixel) / camera.pixel, 4)
  const angle = Math.atan2(spot[1] - centre[1], spot[0] - centre[0])
  const onRim = ([x, y], distance, turn) => [x + distance * Math.cos(angle + turn), y + distance * Math.sin(angle + turn)]
  const turn = Math.acos(Math.min((radius - spotRadius) / Math.hypot(spot[0] - centre[0], spot[1] - centre[1]), 1))
  strokeLines(context, [turn, -turn].map((each) => [...onRim(centre, radius, each), ...onRim(spot, spotRadius, each)]), ink, 1, 0.7)
  strokeRing(context, ...spot, spotRadius, ink, 1.5)
  context.save()
  context.beginPath()
  context.arc(...centre, radius, 0, 2 * Math.PI)
  context.fillStyle = paper
  context.fill()
  context.clip()
  context.translate(centre[0] - radius, centre[1] - radius)
  paintInside()
  context.restore()
  strokeRing(context, ...centre, radius, ink, 1.5)
}
