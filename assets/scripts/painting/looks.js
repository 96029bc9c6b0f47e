// From the times of a scene's glyphs to what each shows at one step.

import {CORE, DIFFERENT, FADED, FIRST_SHADE, OBSERVED, OCCUPIED, ROLE_LOOKS, UNOBSERVED, shadeOf} from "./inks.js"

export const NEVER = 65535
const STATES = ["unobserved", "observed", "occupied", "unobserved, in the core", "–", "occupied here only"]
const ROLES = ["undecided", "in every minimum set (critical)", "in some minimum sets (intermittent)", "in no minimum set (redundant)"]

export const isMember = (look) => look === OCCUPIED || look === DIFFERENT

export const nameOf = (nodes, node) => (nodes.nameList ??= JSON.parse(nodes.names))[node]

export const isSettled = (nodes, node, step) => nodes.observed[node] <= step && nodes.removed?.[node] <= step

export const isInferred = (nodes, node, look, step) => look === OBSERVED && nodes.measured?.[node] > step

// The probabilities of the latest round that the scene holds for this step, if any.
export function beliefsAt({beliefSteps, beliefs}, step) {
  return beliefs[beliefSteps.findLastIndex((each) => each <= step)]
}

export function looksAt(nodes, step) {
  if (nodes.roles) return nodes.roles.map((role) => ROLE_LOOKS[role])
  const {occupied, observed, different, faded} = nodes
  const beliefs = beliefsAt(nodes, step)
  const waiting = step >= nodes.coreStep ? CORE : UNOBSERVED
  return new Uint8Array(occupied.length).map((_, node) => {
    if (occupied[node] <= step) return different?.[node] <= step ? DIFFERENT : OCCUPIED
    if (beliefs && !isSettled(nodes, node, step)) return shadeOf(beliefs[node])
    if (observed[node] <= step) return OBSERVED
    if (faded?.[node] <= step) return FADED
    return waiting
  })
}

// A step is about the nodes that it occupies or, where it occupies none, those that it rules out, removes or infers.
export function actsAt(nodes, node, step) {
  if (nodes.measured) return nodes.occupied[node] === step || (nodes.observed[node] === step && nodes.measured[node] > step)
  if (nodes.barred && (nodes.barred[node] === step || nodes.excused[node] === step)) return true
  return nodes.removed?.[node] === step && (nodes.occupied[node] === step || !nodes.occupying[step])
}

export function stateOf(nodes, node, look, step) {
  if (nodes.roles) return `${ROLES[nodes.roles[node]]}${nodes.occupied[node] <= step ? ", and in this one" : ""}`
  if (look === FADED && nodes.sites?.[node]) return "a free site"
  if (look === FADED && nodes.ties) return "no target"
  if (isInferred(nodes, node, look, step)) return "inferred"
  if (look >= FIRST_SHADE) {
    const probability = (beliefsAt(nodes, step)[node] / 255).toFixed(2)
    return `${STATES[nodes.observed[node] <= step ? OBSERVED : UNOBSERVED]}, occupation probability ${probability}`
  }
  return look === OBSERVED && isSettled(nodes, node, step) ? "observed, and settled as empty" : STATES[look]
}
