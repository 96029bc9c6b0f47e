// Paints links, stars and nodes at one step. On the way into a step, the cause comes first and then its effect.
// At rest these are the marks of explorer/drawing/marks.py, which tests/explorer/page/test_marks.py checks.

import STYLE from "../../picture_style.json" with {type: "json"}
import {FADED, FIRST_SHADE, OBSERVED, SHADES} from "./inks.js"
import {actsAt, isInferred, isMember, isSettled, looksAt} from "./looks.js"
import {fillDisc, paintPolygon, scaled, strokeLines, strokeRing} from "./pen.js"

// Shares of a transition: the leaf shows itself, its neighbour is occupied, and the observation spreads.
const CAUSE = [0, 0.4]
const MOVE = [0.3, 0.55]
const EFFECT = [0.55, 1]

const within = ([start, end], share) => Math.min(Math.max((share - start) / (end - start), 0), 1)

// What the glyphs show when `share` of the transition into `step` has passed.
export function momentOf(nodes, step, share) {
  const moment = {step, share, cause: within(CAUSE, share), move: within(MOVE, share), effect: within(EFFECT, share)}
  const looks = looksAt(nodes, step)
  if (share < 1 && !nodes.roles) {
    const before = looksAt(nodes, step - 1)
    for (let node = 0; node < looks.length; node++) {
      const hasChanged = nodes.observed[node] === step && nodes.occupied[node] !== step ? moment.effect > 0.85 : moment.move > 0
      if (!hasChanged) looks[node] = before[node]
    }
  }
  return {...moment, looks, hasBeliefs: looks.some((look) => look >= FIRST_SHADE)}
}

// The more of the picture the links would cover, the fainter each is.
export function linkAlpha({coverage}, hasDiscs) {
  return (hasDiscs ? STYLE.link.alpha_between_discs : STYLE.link.alpha) / (1 + STYLE.link.fade_with_coverage * coverage)
}

export const linkWidth = ({unit}) => scaled(STYLE.link.width, unit)

export function paintLinks(context, arrangement, inks, alpha, step) {
  const {segments, goneAt} = arrangement
  strokeLines(context, segments.filter((_, link) => goneAt[link] <= step), inks.link, linkWidth(arrangement), STYLE.link.gone_strength * alpha)
  strokeLines(context, segments.filter((_, link) => goneAt[link] > step), inks.link, linkWidth(arrangement), STYLE.link.live_strength * alpha)
}

// The node and its observer, for each star link at this step.
export function starsAt({observers, observed, occupied}, step) {
  const stars = []
  for (let node = 0; node < (observers?.length ?? 0); node++) {
    if (observers[node] >= 0 && Math.max(observed[node], occupied[observers[node]]) <= step && occupied[node] > step) stars.push([node, observers[node]])
  }
  return stars
}

// Many long links would bury the nodes, so they fade sooner than the short ones do.
export function paintStars(context, {nodes, x, y, unit, size}, inks, {step, effect, hasBeliefs}) {
  const [short, long] = [STYLE.star.most_coverage, STYLE.star.most_long_coverage].map((budget) => ({budget, ink: 0, old: [], fresh: []}))
  for (const [node, member] of starsAt(nodes, step)) {
    const isFresh = Math.max(nodes.observed[node], nodes.occupied[nodes.observers[node]]) === step
    const [across, down] = [x[node] - x[member], y[node] - y[member]]
    const [length, share] = [Math.hypot(across, down), isFresh ? effect : 1]
    const group = length > STYLE.star.long_from_units * unit ? long : short
    group[isFresh ? "fresh" : "old"].push([x[member], y[member], x[member] + across * share, y[member] + down * share])
    group.ink += Math.min(length, size[0])
  }
  const width = scaled(STYLE.star.width, unit)
  for (const {budget, ink, old, fresh} of [long, short]) {
    const alpha = Math.min(STYLE.star.alpha, (budget * size[0] * size[1]) / (ink * width))
    strokeLines(context, old, inks.star, width, hasBeliefs ? STYLE.under_beliefs.star * alpha : alpha)
    strokeLines(context, fresh, inks.star, width, alpha)
  }
}

// Further observers of a node, the links of a backbone, or those along which nodes are inferred.
export function tiesAt({ties, lacks, occupied}, step) {
  const {pairs, steps = []} = ties ?? {}
  return Array.from(steps, (_, tie) => [pairs[2 * tie], pairs[2 * tie + 1]]).filter(([node], tie) => steps[tie] <= step && !(lacks && occupied[node] <= step))
}

export function paintTies(context, {nodes, x, y, unit}, inks, {step, hasBeliefs}) {
  const segments = tiesAt(nodes, step).map(([one, other]) => [x[one], y[one], x[other], y[other]])
  const alpha = (hasBeliefs ? STYLE.under_beliefs.star : 1) * Math.min(STYLE.star.alpha, Math.sqrt(STYLE.tie.most_unfaded / (segments.length + 1)))
  if (nodes.ties?.isBackbone) strokeLines(context, segments, inks.occupied, scaled(STYLE.tie.backbone_width, unit), Math.max(alpha, STYLE.tie.least_backbone_alpha))
  else strokeLines(context, segments, nodes.measured ? inks.fills[OBSERVED] : inks.star, scaled(STYLE.star.width, unit), alpha)
}

// The head of each arc, at the rim of its node. Those of a crowd would be specks.
export function paintArrows(context, {arrows, largest, unit, nodes}, inks, {step}) {
  if (arrows.length > STYLE.most.arrows || unit < STYLE.arrow.least_unit) return
  const size = scaled(STYLE.arrow.size, unit)
  for (const [x0, y0, x1, y1, tail, head] of arrows) {
    const [length, angle] = [Math.hypot(x1 - x0, y1 - y0), Math.atan2(y1 - y0, x1 - x0)]
    const back = Math.min((largest[head] ?? 1.5 * unit) + 1, length / 2)
    const [x, y] = [x1 - back * Math.cos(angle), y1 - back * Math.sin(angle)]
    const observes = nodes.occupied[tail] <= step
    Object.assign(context, {fillStyle: observes ? inks.star : inks.link, globalAlpha: observes ? STYLE.arrow.observing_alpha : STYLE.arrow.alpha})
    context.beginPath()
    context.moveTo(x, y)
    for (const side of [-STYLE.arrow.half_angle, STYLE.arrow.half_angle]) context.lineTo(x - size * Math.cos(angle + side), y - size * Math.sin(angle + side))
    context.fill()
  }
  context.globalAlpha = 1
}

// The nodes that this step is about, or the one in the spotlight.
export function actingAt({nodes, shown}, step) {
  const spotlit = shown.filter((node) => nodes.spotlit[node])
  return spotlit.length === 1 ? spotlit : shown.filter((node) => step > 0 && actsAt(nodes, node, step))
}

export function paintHalos(context, arrangement, inks, {step, share, cause, move, hasBeliefs, looks}, isLast) {
  const {nodes, x, y, grown, plain, unit} = arrangement
  const acting = actingAt(arrangement, step)
  // A finished run is shown clean.
  if (acting.length > STYLE.most.halos || (isLast && share === 1)) return
  const halo = hasBeliefs ? STYLE.halo_among_beliefs : STYLE.halo
  const gap = halo.gap + halo.gap_per_unit * unit
  for (const node of acting) {
    const witness = nodes.witnesses?.[node] ?? -1
    if (witness >= 0 && share < 1) {
      const glow = Math.sin(Math.PI * Math.min(share / EFFECT[0], 1))
      const reach = [x[witness] + (x[node] - x[witness]) * cause, y[witness] + (y[node] - y[witness]) * cause]
      strokeLines(context, [[x[witness], y[witness], ...reach]], inks.ink, Math.max(unit / 2.4, 1), glow)
      context.globalAlpha = glow
      strokeRing(context, x[witness], y[witness], plain[witness] + 2 + unit * (1 - cause), inks.ink, Math.max(unit / 4, 1))
    }
    const isPick = nodes.roles ? nodes.occupied[node] <= step : isMember(looks[node])
    Object.assign(context, {fillStyle: isPick ? inks.star : inks.ink, globalAlpha: (isPick ? STYLE.halo.alpha : 0.18) * move})
    fillDisc(context, x[node], y[node], (isPick ? grown : plain)[node] + gap)
    context.globalAlpha = move
    if (hasBeliefs) strokeRing(context, x[node], y[node], grown[node] + gap, inks.star, STYLE.halo_among_beliefs.ring_width)
  }
  context.globalAlpha = 1
}

export function radiusAt({nodes, plain, grown, rooms, leastBelieved}, node, {step, move, looks}) {
  if (nodes.roles) return nodes.occupied[node] <= step ? grown[node] : plain[node]
  if (looks[node] >= FIRST_SHADE) {
    const growth = leastBelieved ? STYLE.percent.growth : STYLE.node.growth_with_belief
    return Math.min(Math.max(plain[node], leastBelieved) * (1 + (growth * (looks[node] - FIRST_SHADE)) / (SHADES - 1)), rooms[node])
  }
  if (isMember(looks[node])) return plain[node] + (grown[node] - plain[node]) * (nodes.occupied[node] === step ? move : 1)
  const isQuiet = looks[node] === FADED || (looks[node] === OBSERVED && isSettled(nodes, node, move ? step : step - 1))
  return isQuiet ? STYLE.node.settled_scale * plain[node] : plain[node]
}

export function paintNodes(context, arrangement, inks, moment) {
  const {nodes, shown} = arrangement
  const {looks, step, hasBeliefs} = moment
  const layers = [0, 1].map(() => inks.fills.map(() => []))
  for (const node of shown) layers[nodes.featured?.[node] ?? 0][looks[node]].push(node)
  // The featured nodes go on top of the rest, and in each layer the members.
  const order = [...inks.fills.keys()].toSorted((one, other) => isMember(one) - isMember(other))
  for (const [look, group] of layers.flatMap((byLook) => order.map((each) => [each, byLook[each]]))) {
    context.fillStyle = inks.fills[look]
    for (const node of group) {
      const stepsBack = hasBeliefs && !nodes.roles && look < FIRST_SHADE && (nodes.occupied[node] !== step || step === 0)
      context.globalAlpha = stepsBack || nodes.aside[node] ? STYLE.node.dimmed_alpha : 1
      paintNode(context, arrangement, node, radiusAt(arrangement, node, moment), look, inks, step)
    }
  }
  context.globalAlpha = 1
}

// The caller has set the look's fill, since setting it for each node of a crowd is slow.
export function paintNode(context, {nodes, x, y}, node, radius, look, inks, step) {
  if (nodes.sites?.[node]) {
    const rim = nodes.occupied[node] > step ? inks.link : nodes.roles ? inks.occupied : inks.paper
    return paintPolygon(context, 4, x[node], y[node], STYLE.site.corner * Math.max(radius, STYLE.site.least_radius), rim, STYLE.site.rim_width)
  }
  const isHollow = isInferred(nodes, node, look, step)
  const [rim, width] = isHollow ? [inks.fills[OBSERVED], scaled(STYLE.inferred.rim_width, radius)] : [inks.paper, scaled(STYLE.node.rim_width, radius)]
  if (nodes.measured) context.fillStyle = isHollow ? inks.paper : inks.fills[look]
  if (nodes.zeroInjection?.[node]) return paintPolygon(context, 3, x[node], y[node], STYLE.zero_injection.corner * radius, rim, width)
  fillDisc(context, x[node], y[node], radius)
  if (nodes.roles && nodes.targets?.[node]) strokeRing(context, x[node], y[node], radius + STYLE.target.gap, inks.fills[OBSERVED], STYLE.target.width)
  if (nodes.roles && nodes.occupied[node] <= step) strokeRing(context, x[node], y[node], radius, inks.occupied, scaled(STYLE.node.role_ring_width, radius))
  else if (isHollow || radius > STYLE.node.least_rimmed_radius) strokeRing(context, x[node], y[node], radius, rim, width)
}
