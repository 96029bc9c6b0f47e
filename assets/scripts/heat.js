// The Markov chain at play: its pictures, its buttons, and its trace in the chart beside it.

import {onHold} from "./clock.js"
import {element, icon, setLocally, setText, throttled, track} from "./dom.js"
import {followGestures} from "./painting/gestures.js"
import {HeatPainter} from "./painting/heat_painter.js"
import {makeInks} from "./painting/inks.js"
import {Surface} from "./painting/surface.js"
import {ReelPlayer} from "./reel_player.js"
import {followShortcuts} from "./shortcuts.js"

const ICONS = {play: "M8 5v14l11-7z", pause: "M6 5h4v14H6zM14 5h4v14h-4z"}
const MILLISECONDS_BETWEEN_TRACES = 125
const FRAMES_A_HOP_SHOWS = 5

// One of the two pictures. `paint` is given its painter and its context, and `moved` its camera after the user's moves.
function picture(model, paint, moved) {
  let painter = null
  const surface = new Surface(model, {
    paint: () => {
      if (!painter || !surface.camera.size[0]) return
      surface.clear()
      paint(painter, surface.context)
    },
    moved: (byUser) => {
      painter?.forgetPlaces()
      if (byUser) moved(surface.camera)
    },
    rested: () => {},
  })
  followGestures(surface.frame, surface.camera, {pressed: () => null, tapped: () => {}, hovered: () => {}})
  track(model, ["backdrop", "colours"], () => {
    if (!model.backdrop.positions) return
    if (painter?.film !== model.backdrop) surface.camera.fit((surface.camera.bounds = model.backdrop.bounds))
    painter = new HeatPainter(model.backdrop, makeInks(model.colours, []), surface.camera)
    surface.repaint()
  })
  const [caption, tools] = [element("figcaption"), surface.root.querySelector(".tools")]
  tools.remove()
  return {surface, caption, tools, root: element("figure", {}, caption, element("div", {}, surface.root))}
}

export function render({model, view}) {
  const alongside = (other) => (camera) => camera.isFitted ? other().surface.camera.fit() : other().surface.camera.lookAt(camera.view, false)
  const main = picture(model, (painter, context) => {
    if (model.tally.shades) painter.paintShades(context, model.tally.shades)
    else if (frame) painter.paintMembers(context, frame.members, recentHops)
    main.surface.frame.dataset.frame = frame?.number ?? ""
  }, alongside(() => beside))
  const beside = picture(model, (painter, context) => model.prediction.shades && painter.paintShades(context, model.prediction.shades), alongside(() => main))
  let [frame, recentHops] = [null, []]
  main.surface.frame.members = () => [...frame.members].flatMap((byte, at) => [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => (byte >> bit) & 1).map((bit) => 8 * at + bit))

  const toggle = () => (player.run ? player.pause() : player.start("play"))
  const play = element("button", {type: "button", class: "primary", onclick: toggle})
  const coolers = Object.entries({fast: "Cool fast", slow: "Cool slowly"}).map(([run, label]) =>
    element("button", {type: "button", class: "plain", value: run, onclick: () => player.start(run)}, label))
  const sentence = element("p", {role: "status"})
  const root = element("div", {class: "heat"},
    element("div", {class: "pictures"}, element("div", {}, main.root, beside.root)),
    element("div", {class: "transport"}, play, ...coolers, main.tools),
    sentence)

  // While a run is under way its markers are drawn here. At rest they are the chart's own.
  const trace = throttled(() => {
    const layer = view.model.document?.get_model_by_name(model.trace)
    if (!layer) return
    const {trace: points = [], marker: [colour, shape] = [], x} = player.run && frame?.reel.press === player.press ? frame.reel : {}
    const [xs, ys] = [0, 1].map((axis) => [...points].filter((_, index) => index % 2 === axis))
    const sizes = xs.map(() => 7)
    if (xs.length) {
      xs.push(x)
      ys.push(frame.share)
      sizes.push(15)
    }
    setLocally(layer.data_source, {data: {x: xs, y: ys, size: sizes, marker: xs.map(() => shape), fill_color: xs.map(() => model.colours[colour])}})
  }, MILLISECONDS_BETWEEN_TRACES)

  function describe() {
    setText(sentence, model.tally.sentence ?? frame?.sentence ?? "Placing the nodes…")
    main.surface.frame.setAttribute("aria-label", `The sampled set. ${sentence.textContent}`)
  }

  function label() {
    play.replaceChildren(icon(player.run ? ICONS.pause : ICONS.play), player.run ? "Pause" : "Play")
    for (const button of coolers) button.setAttribute("aria-pressed", button.value === player.run)
    // A screen reader cannot keep up with a running animation.
    sentence.setAttribute("aria-live", player.run ? "off" : "polite")
    recentHops = []
    main.surface.repaint()
    trace()
  }

  // The margin lets it play on while a phone is scrolled to its chart.
  let isNearScreen = true
  const observer = new IntersectionObserver((entries) => (isNearScreen = entries.at(-1).isIntersecting), {rootMargin: "100%"})
  observer.observe(root)
  model.on("remove", () => observer.disconnect())

  const player = new ReelPlayer(model, {
    isInSight: () => Boolean(root.offsetParent) && isNearScreen && !document.hidden,
    changed: label,
    show: (next) => {
      frame = next
      recentHops = [frame.hops, ...recentHops].slice(0, FRAMES_A_HOP_SHOWS)
      if (model.tally.shades) main.surface.frame.dataset.frame = frame.number
      else main.surface.paintNow()
      describe()
      trace()
    },
  })
  track(model, "reel", () => player.take(model.reel))
  track(model, "tally", () => {
    beside.root.hidden = main.caption.hidden = !model.tally.shades
    setText(main.caption, model.tally.title ?? "")
    main.surface.repaint()
    describe()
  })
  track(model, "prediction", () => {
    setText(beside.caption, model.prediction.title ?? "BP is sweeping…")
    beside.surface.frame.setAttribute("aria-label", `Occupation probabilities. ${beside.caption.textContent}`)
    beside.surface.repaint()
  })
  track(model, ["stale", "backdrop"], () => {
    for (const button of [play, ...coolers]) button.disabled = model.stale || !model.backdrop.positions
    if (model.stale) player.pause()
  })
  model.on("trace", trace)
  onHold(model, () => player.pause())
  model.on("msg:custom", (order) => {
    if (order === "pause") player.pause()
    else if (player.run !== "play" && !play.disabled) player.start("play")
  })
  label()

  followShortcuts(model, play, () => !play.disabled, {" ": toggle})
  return root
}
