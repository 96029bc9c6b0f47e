// Keeps, in `window.painted`, each fill, stroke and text that the page's canvas has had since it was last cleared.

(() => {
  let paths = []
  const along = (count, point) => Array.from({length: count}, (_, index) => point(index / (count - 1)))
  const keep = (context, kind, shapes) => {
    const [colour, width] = kind === "stroke" ? [context.strokeStyle, context.lineWidth] : [context.fillStyle, 0]
    for (const {points, radius = 0} of shapes) window.painted.push([kind, points, radius, colour, context.globalAlpha, width])
  }
  const box = (x, y, across, down) => ({points: [[x, y], [x + across, y], [x + across, y + down], [x, y + down]]})
  const listeners = {
    clearRect: () => (window.painted = []),
    beginPath: () => (paths = []),
    moveTo: (_, x, y) => paths.push({points: [[x, y]]}),
    lineTo: (_, x, y) => (paths.length ? paths.at(-1).points.push([x, y]) : paths.push({points: [[x, y]]})),
    arc: (_, x, y, radius) => paths.push({points: [[x, y]], radius}),
    // Curves are kept as so many points as the marks give them.
    ellipse: (_, x, y, across, down, turn) => paths.push({points: along(65, (share) => {
      const [u, v] = [across * Math.cos(2 * Math.PI * share), down * Math.sin(2 * Math.PI * share)]
      return [x + u * Math.cos(turn) - v * Math.sin(turn), y + u * Math.sin(turn) + v * Math.cos(turn)]
    })}),
    quadraticCurveTo: (_, ...rest) => {
      const start = paths.pop().points[0]
      paths.push({points: along(10, (t) => start.map((from, axis) => (1 - t) ** 2 * from + 2 * t * (1 - t) * rest[axis] + t ** 2 * rest[2 + axis]))})
    },
    fill: (context) => keep(context, "fill", paths),
    stroke: (context) => keep(context, "stroke", paths),
    fillRect: (context, ...sides) => keep(context, "fill", [box(...sides)]),
    strokeRect: (context, ...sides) => keep(context, "stroke", [box(...sides)]),
    // The canvas sets a text half a pixel low, where it looks centred.
    fillText: (context, text, x, y) => keep(context, `text ${text}`, [{points: [[x, y - 0.5]]}]),
  }
  for (const [name, listener] of Object.entries(listeners)) {
    const own = CanvasRenderingContext2D.prototype[name]
    CanvasRenderingContext2D.prototype[name] = function (...values) {
      if (this.canvas.isConnected) listener(this, ...values)
      return own.apply(this, values)
    }
  }
})()
