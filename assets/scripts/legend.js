// The key to the picture.

export function render({model}) {
  const key = (mark, colour, text) =>
    element("li", {}, element("i", {class: mark, style: `color: var(--${colour})`}), text)
  const observed = key("dots", "observed", "observed")
  const unobserved = key("dots", "unobserved", "unobserved")
  const core = key("dots", "core", "core")
  const beliefs = element("li", {}, "probability 0", element("i", {class: "ramp"}), "1")
  const messages = key("dots triangle", "possible", "message")
  const differs = key("dots", "green", "occupied here only")
  // One key for the whole run: a line more or less would make the picture jump.
  followClock(model, (story) => {
    beliefs.hidden = !story.hasBeliefs
    core.hidden = story.coreStep >= story.sentences.length
    messages.hidden = !story.hasMessages
    differs.hidden = !story.isRace
  })
  return element("ul", {class: "legend centred"},
    key("dots", "occupied", "occupied"), observed, key("dots", "settled", "settled"),
    unobserved, core, beliefs, messages, differs, key("ring", "ink", "this step"))
}
