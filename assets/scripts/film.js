// A growing network at the stage on show, and its trace in the chart beside it.

import {clockOf, followClock} from "./clock.js"
import {setLocally, throttled, track} from "./dom.js"
import {FilmPainter} from "./painting/film_painter.js"
import {followGestures} from "./painting/gestures.js"
import {makeInks} from "./painting/inks.js"
import {Surface} from "./painting/surface.js"

// Bokeh takes longer over the trace than the network takes to paint.
const MILLISECONDS_BETWEEN_TRACES = 100

export function render({model, view}) {
  const clock = clockOf(model)
  let painter = null
  const stage = () => Math.min(clock.step, model.film.values.length - 1)
  const surface = new Surface(model, {paint, moved: () => painter?.forgetPlaces(), rested: () => {}})
  followGestures(surface.frame, surface.camera, {pressed: () => null, tapped: () => {}, hovered: () => {}})
  surface.frame.looks = () => [...painter.looksAt(stage())]

  function paint() {
    if (!painter || !clock.story || !surface.camera.size[0]) return
    surface.clear()
    painter.paint(surface.context, stage())
    surface.frame.dataset.stage = stage()
    surface.frame.setAttribute("aria-label", `The growing network. ${clock.story.sentences[stage()]}`)
  }

  const trace = throttled(() => {
    const layer = view.model.document?.get_model_by_name(model.trace)
    if (!layer || !painter) return
    const {values, core, occupied} = model.film
    const count = stage() + 1
    const both = (each) => [...each(occupied, "occupied"), ...each(core, "core")]
    const size = values.length > 40 ? 4 : 7
    setLocally(layer.data_source, {data: {
      x: both(() => values.slice(0, count)),
      y: both((shares) => shares.slice(0, count)),
      fill_color: both((_, name) => Array(count).fill(model.colours[name])),
      size: both(() => [...Array(count - 1).fill(size), 13]),
    }})
  }, MILLISECONDS_BETWEEN_TRACES)

  function follow() {
    surface.repaint()
    trace()
  }

  let shown = null
  track(model, ["film", "colours"], () => {
    if (!model.film.values) return
    painter = new FilmPainter(model.film, makeInks(model.colours, []), surface.camera)
    if (shown !== model.film) {
      shown = model.film
      surface.camera.bounds = shown.bounds
      surface.camera.fit()
    }
    follow()
  })
  followClock(model, follow)
  model.on("trace", trace)
  return surface.root
}
