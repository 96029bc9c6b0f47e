// Moves the step chart's cursor with the player, and the curtain over what is still to come.
// Beside the theory it shows the values of the round, as a legend.

import {clockOf, followClock} from "./clock.js"
import {element, setLocally, throttled} from "./dom.js"

const SMALLEST = 1e-6
// Bokeh repaints the whole chart to move its cursor, which would cost the network a fifth of its frames.
const MILLISECONDS_BETWEEN_MOVES = 120

const rounded = (value = 0) => (value < SMALLEST ? "0" : value < 0.001 ? value.toExponential(0) : value.toPrecision(2))
const heading = (text) => element("li", {class: "heading"}, text)
const entry = (mark, [symbol, words, colour], value) =>
  element("li", {}, element("i", {class: mark, style: `color: var(--${colour})`}), `${words}, ${symbol} ${rounded(value)}`)

export function render({model, view}) {
  const [clock, legend] = [clockOf(model), element("ul", {class: "legend values"})]
  const follow = throttled(() => {
    const theory = model.is_theory && clock.story?.theory
    const round = theory ? theory.roundAt[Math.min(clock.step, theory.roundAt.length - 1)] : (clock.story?.sweepNumbers?.[clock.step] ?? clock.step)
    const cursor = view.model.document?.get_model_by_name(model.cursor)
    if (cursor) setLocally(cursor, {location: round, line_color: model.colours.ink})
    const curtain = view.model.document?.get_model_by_name(`${model.cursor} curtain`)
    const steps = theory ? theory.roundAt : clock.story?.sentences
    if (curtain && steps) setLocally(curtain, {left: round + 0.5, visible: clock.step < steps.length - 1, fill_color: model.colours.paper})
    if (!theory) return legend.replaceChildren()
    const entries = model.quantities.map((quantity, index) => entry("line", quantity, theory.predicted[index][round]))
    legend.replaceChildren(
      heading("Chance that a neighbour is"), ...entries.slice(0, 4),
      heading("Share occupied in the round"), entries[4], entry("dots", ["I", "this run", "occupied"], theory.measured[round]))
  }, MILLISECONDS_BETWEEN_MOVES)
  followClock(model, follow)
  model.on(["is_theory", "cursor", "colours"], follow)
  return legend
}
