// How many nodes are in each state at the step on show.

import {followClock} from "./clock.js"
import {element, grouped, setText} from "./dom.js"

export function render({model}) {
  const counters = ["occupied", "observed", "unobserved"].map((name) => {
    const value = element("dd", {}, "–")
    const title = element("dt", {}, name)
    return {name, value, title, node: element("div", {style: `--colour: var(--${name})`}, title, value)}
  })
  followClock(model, (story, step) => {
    const [occupied, unobserved] = [story.occupied[step], story.unobserved[step]]
    const counts = [occupied, story.nodes - occupied - unobserved, step >= story.coreStep ? story.core[step] : unobserved]
    counters.forEach((counter, index) => setText(counter.value, grouped(counts[index])))
    const name = step >= story.coreStep ? "core" : "unobserved"
    setText(counters[2].title, name)
    counters[2].node.style.setProperty("--colour", `var(--${name})`)
  })
  return element("dl", {}, ...counters.map((counter) => counter.node))
}
