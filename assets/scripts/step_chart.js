// Fills the step chart from the clock's story, and moves its cursor.

export function render({model, view}) {
  const plot = model.plot
  const cursor = plot.center.find((each) => each.name === "cursor")
  let drawn = null

  function draw(story) {
    const total = Math.max(story.nodes, 1)
    const counts = {
      occupied: story.occupied,
      unobserved: story.unobserved,
      observed: story.occupied.map((count, step) => story.nodes - count - story.unobserved[step]),
    }
    const x = story.occupied.map((_, step) => step)
    const last = Math.max(x.length - 1, 1)
    for (const [name, values] of Object.entries(counts)) {
      const renderer = plot.renderers.find((each) => each.name === name)
      setLocally(renderer.glyph, {fill_color: model.colours[name], size: x.length > 60 ? 3 : 6})
      setLocally(renderer.data_source, {data: {x, y: values.map((count) => count / total)}})
    }
    setLocally(plot.x_range, {start: -0.03 * last, end: 1.03 * last})
    setLocally(cursor, {line_color: model.colours.ink})
    drawn = story
  }

  followClock(model, (story, step) => {
    if (story !== drawn) draw(story)
    setLocally(cursor, {location: step})
  })
  model.on("colours", () => drawn && draw(drawn))
  const frame = plotFrame(model, view)
  frame.setAttribute("aria-label", "Shares of occupied, observed and unobserved nodes at each step")
  return frame
}
