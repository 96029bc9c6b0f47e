// The key to the picture.

import {followClock} from "./clock.js"
import {element} from "./dom.js"

export function render({model}) {
  const key = (mark, colour, text) => element("li", {}, element("i", {class: mark, style: `color: var(--${colour})`}), text)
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
    key("dots", "occupied", "occupied"), key("line", "star", "observes"), key("dots", "observed", "observed"),
    key("dots", "unobserved", "unobserved"), core, beliefs, messages, differs, key("dots halo", "star", "this step"))
}
