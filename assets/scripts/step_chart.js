// The run against its steps, or leaf removal's rounds against percolation theory, with the player's cursor.

import {csvButton, keyEntry} from "./chart_key.js"
import {clockOf, followClock} from "./clock.js"
import {element, plotFrame, saveFile, setLocally, throttled} from "./dom.js"

const QUANTITIES = [
  ["α", "new leaf", "link"], ["β", "occupied", "possible"], ["γ", "observed", "observed"], ["η", "dropped", "green"], ["I", "theory", "occupied"],
]
const SMALLEST = 1e-6
// Bokeh repaints the whole chart to move its cursor, which would cost the network a fifth of its frames.
const MILLISECONDS_BETWEEN_MOVES = 120
const MILLISECONDS_BETWEEN_RUNS = 500

function runTraces(story) {
  const total = Math.max(story.nodes, 1)
  const x = story.occupied.map((_, step) => step)
  const traces = Object.entries({occupied: story.occupied, observed: story.observed, unobserved: story.unobserved})
    .map(([name, counts]) => ({label: name, mark: "dots", colour: name, x, y: counts.map((count) => count / total)}))
  if (story.theory) {
    const [steps, y] = story.theory.occupiedBy
    traces.push({label: "occupied, in theory", mark: "line", colour: "occupied", x: steps, y})
  }
  return traces
}

function theoryTraces({theory}) {
  const rounds = (y) => y.map((_, round) => round)
  const traces = QUANTITIES.map(([label, words, colour], index) => ({label, words, mark: "line", colour, y: theory.predicted[index]}))
  traces.push({label: "I", words: "this run", mark: "dots", colour: "occupied", y: theory.measured})
  return traces.map((trace) => ({...trace, x: rounds(trace.y)}))
}

export function render({model, view}) {
  const plot = model.plot
  const named = (name) => [...plot.renderers, ...plot.center].find((each) => each.name === name)
  const [yAxis, xAxis] = [plot.left[0], plot.below[0]]
  const legend = element("ul", {class: "legend"})
  const frame = plotFrame(model, view)
  const clock = clockOf(model)
  let [drawn, wish, isTheory, traces] = [null, false, false, []]

  function draw() {
    drawn = clock.story
    isTheory = Boolean(drawn.theory) && wish
    traces = isTheory ? theoryTraces(drawn) : runTraces(drawn)
    const height = (y) => (!isTheory ? y : y > SMALLEST / 10 ? Math.log10(y) : NaN)
    const lines = traces.filter((trace) => trace.mark === "line")
    const dots = traces.filter((trace) => trace.mark === "dots").toReversed()
    const last = Math.max(...traces.map((trace) => trace.x.at(-1) ?? 0), 1)
    setLocally(named("lines").data_source, {data: {
      xs: lines.map((trace) => trace.x),
      ys: lines.map((trace) => trace.y.map(height)),
      line_color: lines.map((trace) => model.colours[trace.colour]),
    }})
    // A long run has more steps than the chart has pixels.
    const stride = Math.ceil(last / 120)
    const thinned = (values) => values.filter((_, index) => index % stride === 0)
    setLocally(named("dots").glyph, {size: last > 60 ? 3 : 6})
    setLocally(named("dots").data_source, {data: {
      x: dots.flatMap((trace) => thinned(trace.x)),
      y: dots.flatMap((trace) => thinned(trace.y).map(height)),
      fill_color: dots.flatMap((trace) => thinned(trace.x).map(() => model.colours[trace.colour])),
    }})
    const floor = isTheory ? Math.floor(Math.log10(Math.max(0.3 / drawn.nodes, SMALLEST))) : 0
    const ticks = isTheory ? Array.from({length: 1 - floor}, (_, index) => -index || 0) : [0, 0.25, 0.5, 0.75, 1]
    const tickText = (tick) => (isTheory ? `10${tick ? "⁻" : ""}${"⁰¹²³⁴⁵⁶⁷"[-tick || 0]}` : `${100 * tick}%`)
    setLocally(yAxis.ticker, {ticks})
    setLocally(yAxis, {
      axis_label: isTheory ? "Probability" : "Share of nodes",
      major_label_overrides: new Map(ticks.map((tick) => [tick, tickText(tick)])),
    })
    setLocally(xAxis, {axis_label: isTheory ? "Round of leaf removal" : "Step"})
    setLocally(plot.x_range, {start: -0.03 * last, end: 1.03 * last})
    setLocally(plot.y_range, isTheory ? {start: floor - 0.1, end: 0.1} : {start: -0.03, end: 1.03})
    for (const axis of [xAxis, yAxis]) setLocally(axis, {axis_label_text_color: model.colours.ink, major_label_text_color: model.colours.ink})
    setLocally(named("cursor"), {line_color: model.colours.ink})
    modes.forEach((mode, index) => mode.setAttribute("aria-pressed", isTheory === Boolean(index)))
    for (const mode of modes) mode.hidden = !drawn.theory
    legend.classList.toggle("values", isTheory)
    frame.setAttribute("aria-label", isTheory
      ? "Percolation theory for each round of leaf removal, with the measured share occupied"
      : "Shares of occupied, observed and unobserved nodes at each step")
    if (!isTheory) legend.replaceChildren(...traces.map(keyEntry))
  }

  function follow() {
    if (clock.story !== drawn) draw()
    const round = isTheory ? drawn.theory.roundAt[Math.min(clock.step, drawn.theory.roundAt.length - 1)] : clock.step
    setLocally(named("cursor"), {location: round})
    if (!isTheory) return
    const value = (y = 0) => (y < SMALLEST ? "0" : y < 0.001 ? y.toExponential(0) : y.toPrecision(2))
    const entries = traces.map((trace) => keyEntry({...trace, label: `${trace.words}, ${trace.label} ${value(trace.y[round])}`}))
    const heading = (text) => element("li", {style: "grid-column: 1 / -1; color: var(--ink)"}, text)
    legend.replaceChildren(heading("Chance that a neighbour is"), ...entries.slice(0, 4), heading("Share occupied in the round"), ...entries.slice(4))
  }

  function redraw() {
    drawn = null
    if (clock.story) follow()
  }

  function download() {
    const name = (trace) => `${trace.label} (${trace.mark === "line" ? "predicted" : "measured"})`
    const rows = traces.flatMap((trace) => trace.x.map((x, index) => [name(trace), x, trace.y[index]].join(",")))
    saveFile("step-by-step.csv", ["\ufeffseries," + (isTheory ? "round" : "step") + ",value", ...rows, ""].join("\r\n"))
  }

  const modes = ["Run", "Theory"].map((name, index) =>
    element("button", {type: "button", class: "mode", onclick: () => { wish = Boolean(index); redraw() }}, name))
  const [move, renew] = [throttled(follow, MILLISECONDS_BETWEEN_MOVES), throttled(follow, MILLISECONDS_BETWEEN_RUNS)]
  followClock(model, (story) => (story === drawn ? move() : renew()))
  model.on("colours", redraw)
  const header = element("header", {}, element("h2", {}, "Step by step"), ...modes, csvButton("Step by step", download))
  return element("div", {class: "whole"}, header, legend, frame)
}
