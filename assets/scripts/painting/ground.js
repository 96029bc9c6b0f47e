// What a picture of points gains by being drawn to scale: a circle around each member, and a scale bar.

import STYLE from "../../picture_style.json" with {type: "json"}

const MOST_RIMS_IN_A_SKETCH = 60

// On the screen, for those members that are occupied at this step.
export function circlesAt({x, y, angles, stretches, steps, radius}, camera, step) {
  return Array.from(steps, (own, member) => ({
    centre: camera.toScreen(x[member], y[member]), radius: radius / camera.pixel, angle: -angles[member], stretch: stretches[member], step: own,
  })).filter((circle) => circle.step <= step)
}

// In a sketch, many circles have no rims, which take the longest to paint.
export function paintCircles(context, ground, camera, inks, {step, effect}, isSketch) {
  Object.assign(context, {fillStyle: inks.observed, strokeStyle: inks.star, lineWidth: STYLE.circle.rim_width})
  const circles = circlesAt(ground, camera, step)
  for (const circle of circles) {
    const radius = circle.radius * (circle.step === step ? effect : 1)
    context.beginPath()
    context.ellipse(...circle.centre, radius, radius * circle.stretch, circle.angle, 0, 2 * Math.PI)
    context.globalAlpha = STYLE.circle.fill_alpha
    context.fill()
    if (isSketch && circles.length > MOST_RIMS_IN_A_SKETCH) continue
    context.globalAlpha = STYLE.circle.rim_alpha
    context.stroke()
  }
  context.globalAlpha = 1
}

// The longest round length that fits. explorer/drawing/ground.py chooses the same.
export function scaleBar({scale, isInMetres}, camera) {
  const most = STYLE.scale_bar.most_length * camera.pixel * scale
  const power = 10 ** Math.floor(Math.log10(most))
  const length = power * ([5, 2].find((factor) => factor * power <= most) ?? 1)
  const [unit, perUnit] = !isInMetres ? ["", 1] : length >= 1000 ? [" km", 1000] : [" m", 1]
  return {pixels: length / camera.pixel / scale, text: (length / perUnit).toLocaleString("en", {maximumSignificantDigits: 3}) + unit}
}

export function paintScaleBar(context, ground, camera, inks) {
  const {pixels, text} = scaleBar(ground, camera)
  const {margin, tick} = STYLE.scale_bar
  const bottom = camera.size[1] - margin
  context.save()
  Object.assign(context, {textAlign: "left", textBaseline: "alphabetic", lineJoin: "round"})
  // First in the paper's colour and wider, to stand clear of whatever lies under it.
  for (const [colour, width] of [[inks.paper, 5], [inks.ink, 1.5]]) {
    Object.assign(context, {strokeStyle: colour, fillStyle: colour, lineWidth: width})
    context.beginPath()
    for (const [across, up] of [[0, tick], [0, 0], [pixels, 0], [pixels, tick]]) context.lineTo(margin + across, bottom - up)
    context.stroke()
    context[colour === inks.ink ? "fillText" : "strokeText"](text, margin + tick, bottom - tick)
  }
  context.restore()
}
