// The key to the picture at the step on show.

export function render({model}) {
  const key = (mark, colour, text) =>
    element("li", {}, element("i", {class: mark, style: `color: var(--${colour})`}), text)
  const observed = key("dots", "observed", "observed")
  const unobserved = key("dots", "unobserved", "unobserved")
  const core = key("dots", "core", "core")
  const beliefs = element("li", {}, "occupation probability 0", element("i", {class: "ramp"}), "1")
  followClock(model, (story, step) => {
    beliefs.hidden = !story.hasBeliefs[step]
    observed.hidden = !beliefs.hidden
    core.hidden = !beliefs.hidden || step < story.coreStep
    unobserved.hidden = !beliefs.hidden || !core.hidden
  })
  return element("ul", {class: "legend centred"},
    key("dots", "occupied", "occupied"), observed, key("dots", "settled", "observed and settled"),
    unobserved, core, beliefs, key("ring", "ink", "this step"))
}
