// What lies on a map's image: links, stars, nodes and names. They are painted here, so that they stay sharp.

import STYLE from "../../picture_style.json" with {type: "json"}
import {overlap, shortened} from "./labels.js"
import {scaled, strokeLines} from "./pen.js"

const MOST_NAMED = 160
const FAINTEST_NAMED = 0.4
const SMALLEST_RINGED = 2.5
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1]]

const boxAround = (x, y, across, down) => ({x, y, left: x - across, right: x + across, top: y - down, bottom: y + down})

export function paintImage(context, camera, {bitmap, view: [left, right, bottom, top]}) {
  context.drawImage(bitmap, ...camera.toScreen(left, top), (right - left) / camera.pixel, (top - bottom) / camera.pixel)
}

// The scene's dots where the camera now has them, the members last.
export function placeDots(camera, {dots, view: [left, right, , , width]}, names) {
  const growth = Math.min((right - left) / width / camera.pixel, 1.5)
  const placed = names.map((name, dot) => {
    const [x, y] = camera.toScreen(dots.x[dot], dots.y[dot])
    return {dot, name, x, y, radius: growth * dots.radii[dot], isMember: dots.isMember[dot], strength: dots.strengths[dot]}
  })
  return placed.sort((one, other) => one.isMember - other.isMember)
}

// Boxes for the titles and then, if they are few, for the nodes' names. None covers another, and no name covers a node.
export function placeNames(context, camera, scene, dots, fontSize) {
  const [width, height] = camera.size
  const isInside = (box) => box.left >= 0 && box.top >= 0 && box.right <= width && box.bottom <= height
  const shown = dots.filter(({x, y}) => isInside(boxAround(x, y, 0, 0)))
  const namesNodes = scene.lowest === 0 && shown.length <= MOST_NAMED
  const obstacles = namesNodes ? shown.map(({x, y, radius}) => boxAround(x, y, radius, radius)) : []
  const placed = []
  const place = (text, isTitle, boxesFor) => {
    const boxes = boxesFor(context.measureText(text).width / 2 + (isTitle ? 6 : 2), fontSize / 2 + (isTitle ? 3 : 1))
    const box = boxes.find((each) => isInside(each) && !obstacles.some((other) => overlap(each, other)))
    if (!box) return
    obstacles.push(box)
    placed.push({...box, text, isTitle})
  }
  for (const {text, place: point} of namesNodes ? [] : scene.titles) {
    const [x, y] = camera.toScreen(...point)
    place(text, true, (across, down) => [boxAround(x, scene.kind === "discs" ? y : y - down - 7, across, down)])
  }
  for (const {name, x, y, radius, strength} of namesNodes ? shown.toReversed() : []) {
    if (strength < FAINTEST_NAMED) continue
    place(shortened(name), false, (across, down) =>
      SIDES.map(([right, lower]) => boxAround(x + right * (radius + across + 1), y + lower * (radius + down + 1), across, down)))
  }
  return placed
}

export function paintLinks(context, camera, scene, dots, names) {
  if (scene.lowest !== 0) return
  const {links, colours} = scene
  context.save()
  // No link strikes through a name.
  context.beginPath()
  context.rect(0, 0, ...camera.size)
  for (const {left, right, top, bottom} of names) context.rect(left, top, right - left, bottom - top)
  context.clip("evenodd")

  const ends = (link, end) => camera.toScreen(links[4 * link + 2 * end], links[4 * link + 2 * end + 1])
  const segments = Array.from({length: links.length / 4}, (_, link) => [...ends(link, 0), ...ends(link, 1)])
  strokeLines(context, segments, colours.link, 0.8, segments.length > 1000 ? 0.16 : 0.35)
  for (const {dot, x, y, radius, isMember, strength} of dots) {
    if (isMember) continue
    // The rays of a hub would merge into a blot.
    const crowding = Math.min(Math.sqrt(12 / scene.dots.sizes[dot]), 1)
    const ray = [x, y, ...camera.toScreen(scene.dots.memberX[dot], scene.dots.memberY[dot])]
    strokeLines(context, [ray], colours.star, scaled(STYLE.star.width, radius), STYLE.star.alpha * strength * crowding)
  }
  context.restore()
}

export function paintDots(context, {colours}, dots) {
  Object.assign(context, {strokeStyle: colours.paper, lineWidth: 1})
  for (const {x, y, radius, isMember, strength} of dots) {
    context.beginPath()
    context.arc(x, y, radius < SMALLEST_RINGED ? radius : radius + 0.5, 0, 2 * Math.PI)
    // Rays must not show through a pale dot.
    if (strength < 1) Object.assign(context, {fillStyle: colours.paper, globalAlpha: 1}).fill()
    Object.assign(context, {fillStyle: isMember ? colours.occupied : colours.observed, globalAlpha: strength})
    context.fill()
    if (radius >= SMALLEST_RINGED) context.stroke()
  }
  context.globalAlpha = 1
}

export function paintNames(context, {colours}, names) {
  Object.assign(context, {textAlign: "center", textBaseline: "middle"})
  for (const {text, isTitle, x, y, left, right, top, bottom} of names) {
    if (isTitle) {
      Object.assign(context, {fillStyle: colours.paper, strokeStyle: colours.link, lineWidth: 0.6, globalAlpha: 0.92})
      context.beginPath()
      context.roundRect(left, top, right - left, bottom - top, 9)
      context.fill()
      context.stroke()
    }
    Object.assign(context, {fillStyle: colours.ink, globalAlpha: 1})
    context.fillText(text, x, y + 0.5)
  }
}
