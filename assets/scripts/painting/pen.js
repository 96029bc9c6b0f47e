// Plain shapes on a 2D context.

// A canvas takes far longer over one path of many lines than over many paths of a few.
const LINES_PER_PATH = 40

// A size that grows with another, by one of the style's rules.
export const scaled = ([factor, least, most], size) => Math.min(Math.max(factor * size, least), most)

export function strokeLines(context, segments, colour, width, alpha) {
  Object.assign(context, {strokeStyle: colour, lineWidth: width, globalAlpha: alpha})
  // Wide lines that cross are slower still.
  const perPath = width > 1 ? 1 : LINES_PER_PATH
  for (let first = 0; first < segments.length; first += perPath) {
    context.beginPath()
    for (let line = first; line < Math.min(first + perPath, segments.length); line++) {
      const segment = segments[line]
      context.moveTo(segment[0], segment[1])
      context.lineTo(segment[2], segment[3])
    }
    context.stroke()
  }
  context.globalAlpha = 1
}

export function fillDisc(context, x, y, radius) {
  // At this size a square of the same area looks the same, and is quicker.
  if (radius < 1.5) return context.fillRect(x - 0.89 * radius, y - 0.89 * radius, 1.78 * radius, 1.78 * radius)
  context.beginPath()
  context.arc(x, y, radius, 0, 2 * Math.PI)
  context.fill()
}

// A regular polygon with a corner on top. `reach` is from its middle to a corner.
export function paintPolygon(context, corners, x, y, reach, rim, width) {
  Object.assign(context, {strokeStyle: rim, lineWidth: width})
  context.beginPath()
  for (let corner = 0; corner < corners; corner++) {
    const angle = (2 * Math.PI * corner) / corners
    context.lineTo(x + reach * Math.sin(angle), y - reach * Math.cos(angle))
  }
  context.closePath()
  context.fill()
  context.stroke()
}

export function strokeRing(context, x, y, radius, colour, width) {
  Object.assign(context, {strokeStyle: colour, lineWidth: width})
  context.beginPath()
  context.arc(x, y, radius, 0, 2 * Math.PI)
  context.stroke()
}
