// The key to the picture.

import {followClock} from "./clock.js"
import {element, grouped, setText, track} from "./dom.js"

export function render({model}) {
  const key = (mark, colour, text) => element("li", {}, element("i", {class: mark, style: `color: var(--${colour})`}), text)
  const core = key("dots", "core", "core")
  const beliefs = element("li", {}, "probability 0", element("i", {class: "ramp"}), "100%")
  const [needs, swinging] = [key("arrow", "possible", "needs"), key("ring", "ink", "swinging")]
  const halo = key("dots halo", "star", "this step")
  const differs = key("dots", "green", "occupied here only")
  const [backbone, others] = [key("line backbone", "occupied", "backbone"), key("dots", "faded", "no target")]
  const lacking = key("dots part", "observed", "still lacks some")
  const sites = key("ring site", "link", "site")
  const [observes, slices, count] = [key("line", "star", "observes"), key("ring slice", "token", "tokens"), element("span")]
  const witnesses = key("ring", "token", count)
  const inference = [key("ring inferred", "observed", "inferred"), key("dots triangle", "link", "zero injection")]
  const states = [key("dots", "occupied", "occupied"), key("dots", "observed", "observed"), key("dots", "unobserved", "unobserved")]
  const roles = [
    key("dots", "certain", "always (critical)"), key("dots", "possible", "sometimes (intermittent)"), key("dots", "unlikely", "never (redundant)"),
    key("dots", "unobserved", "undecided"), key("ring", "occupied", "in this set"),
  ]
  const [domain, aside] = [key("dots tint", "tint-1", "domain"), key("dots aside", "occupied", "separate piece")]
  track(model, "has_domains", () => (domain.hidden = !model.has_domains))
  track(model, "has_aside", () => (aside.hidden = !model.has_aside))
  // One key for the whole run: a line more or less would make the picture jump.
  for (const each of [...roles, backbone, others, sites, lacking, ...inference, needs, swinging, witnesses, slices]) each.hidden = true
  followClock(model, (story, step) => {
    for (const each of roles) each.hidden = !story.hasRoles
    for (const each of states) each.hidden = Boolean(story.hasRoles)
    beliefs.hidden = !story.hasBeliefs || story.hasRoles
    core.hidden = story.coreStep >= story.sentences.length || story.hasRoles
    core.style.visibility = step < story.coreStep ? "hidden" : "" // or it would tell that there will be one
    backbone.hidden = !story.hasBackbone
    others.hidden = !story.hasTargets || story.hasRoles
    lacking.hidden = !story.hasDemand
    sites.hidden = !story.hasSites
    for (const each of inference) each.hidden = !story.hasInference
    needs.hidden = beliefs.hidden
    swinging.hidden = !story.sweepNumbers
    halo.hidden = !swinging.hidden
    observes.hidden = Boolean(story.witnesses)
    witnesses.hidden = !story.witnesses?.at(-1)
    setText(count, `witnesses: ${grouped(story.witnesses?.[step] ?? 0)}`)
    slices.hidden = !story.hasSlices
    differs.hidden = !story.isRace
  })
  return element("ul", {class: "legend centred"},
    ...roles, states[0], backbone, observes, witnesses, slices, states[1], lacking, states[2], ...inference, sites, others, beliefs, needs, swinging, differs, domain, aside, halo, core)
}
