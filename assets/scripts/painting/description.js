// What a painter shows, in words for the pointer and in columns for tests.

import {nodeAt} from "./arrangement.js"
import {grouped} from "../dom.js"
import {lostWithout} from "./focus.js"
import {actingAt, radiusAt, starsAt, tiesAt} from "./glyphs.js"
import {circlesAt, scaleBar} from "./ground.js"
import {lacksAt} from "./lacks.js"
import {nameOf, stateOf} from "./looks.js"
import {arrowsShown} from "./needs.js"

export const HOVER_SLACK = 4

// A title and further lines, or nothing.
export function linesAt({arrangement, nodes, moment}, place, focus) {
  const node = nodeAt(arrangement, place, HOVER_SLACK)
  if (node === null) return []
  const lines = [nameOf(nodes, node), stateOf(nodes, node, moment.looks[node], moment.step), `degree ${grouped(nodes.degrees[node])}`]
  const lack = lacksAt(nodes, moment.step)[node]
  if (lack) lines.push(`lacks ${grouped(lack)} of ${grouped(nodes.lacks.demands[node])} observers`)
  if (nodes.zeroInjection?.[node]) lines.push("zero-injection bus")
  if (nodes.costs && (nodes.sites?.[node] ?? true)) lines.push(`cost ${nodes.costs[node]}`)
  if (focus?.about && focus.ids[0] === nodes.ids[node]) return [lines[0], ...focus.about]
  const isInFocus = focus?.ids[0] === nodes.ids[node] && focus.isWhole
  return isInFocus ? [...lines, `${grouped(lostWithout(focus, moment.step).length)} would be lost without it`] : lines
}

// The top byte of a pixel is its alpha.
const paintedPixels = (raster) => raster?.pixels.reduce((count, pixel) => count + (pixel > 0xffffff), 0) ?? 0

export function layersOf({arrangement, camera, nodes, moment, needs, scene, labels, territories, threads, holders}, focus, marks) {
  const {shown, x, y} = arrangement
  const {step, looks} = moment
  const names = (ids) => Array.from(ids, (id) => nameOf(nodes, nodes.ids.indexOf(id)))
  const stars = starsAt(nodes, step)
  const arrows = arrowsShown(needs, marks.find(([kind]) => kind === "selected")?.[1])
  const circles = scene.ground ? circlesAt(scene.ground, camera, step) : []
  const bars = scene.ground ? [scaleBar(scene.ground, camera)] : []
  return {
    circles: {centre: circles.map(({centre}) => centre), radius: circles.map(({radius}) => radius)},
    scale: {pixels: bars.map(({pixels}) => pixels), text: bars.map(({text}) => text)},
    nodes: {
      name: shown.map((node) => nameOf(nodes, node)),
      state: shown.map((node) => stateOf(nodes, node, looks[node], step)),
      shape: shown.map((node) => (nodes.sites?.[node] ? "diamond" : nodes.zeroInjection?.[node] ? "triangle" : "disc")),
      x: shown.map((node) => x[node]),
      y: shown.map((node) => y[node]),
      radius: shown.map((node) => radiusAt(arrangement, node, moment)),
    },
    stars: {name: stars.map(([node]) => nameOf(nodes, node)), observer: stars.map(([, member]) => nameOf(nodes, member))},
    ties: {ends: tiesAt(nodes, step).map((ends) => ends.map((node) => nameOf(nodes, node)))},
    arrows: {ends: arrangement.arrows.map((ends) => ends.slice(4).filter(Number.isInteger).map((node) => nameOf(nodes, node)))},
    acting: {name: actingAt(arrangement, step).map((node) => nameOf(nodes, node))},
    labels: {text: labels.map((label) => label.text), box: labels.map(({left, right, top, bottom}) => [left, right, top, bottom])},
    needs: {needer: names(arrows.map(({needer}) => needer)), needed: names(arrows.map(({needed}) => needed)), share: arrows.map(({share}) => share)},
    swinging: {name: names(scene.swinging?.[step] ?? [])},
    marks: {kind: marks.map(([kind]) => kind)},
    focus: {name: names(focus?.ids ?? []), lost: names(focus?.second ? lostWithout(focus, step) : []), about: focus?.about ?? []},
    tokens: {name: holders.map(({glyph}) => nameOf(nodes, glyph)), number: holders.map(({number}) => number), share: holders.map(({share}) => share)},
    threads: {pixels: [paintedPixels(threads)]},
    territories: {pixels: [paintedPixels(territories)]},
  }
}
