// How many nodes are in each state at the step on show.

import {followClock} from "./clock.js"
import {element, grouped, setText} from "./dom.js"

export function render({model}) {
  const counters = ["occupied", "observed", "unobserved"].map((name) => {
    const value = element("dd", {}, "–")
    const title = element("dt", {}, name)
    return {value, title, node: element("div", {style: `--colour: var(--${name})`}, title, value)}
  })
  followClock(model, (story, step) => {
    const [occupied, unobserved] = [story.occupied[step], story.unobserved[step]]
    const counts = [occupied, story.observed[step], unobserved]
    counters.forEach((counter, index) => setText(counter.value, grouped(counts[index])))
    // The unobserved nodes are the core only at the step where leaf removal stops. They stay orange until BP colours them.
    setText(counters[2].title, step === story.coreStep ? "core" : "unobserved")
    const isOrange = step === story.coreStep || (step > story.coreStep && unobserved > 0 && !story.hasBeliefs)
    counters[2].node.style.setProperty("--colour", `var(--${isOrange ? "core" : "unobserved"})`)
  })
  return element("dl", {}, ...counters.map((counter) => counter.node))
}
