// The map of a hierarchy. The server paints an image for each view, and the last one is stretched until it arrives.

import {grouped, track} from "./dom.js"
import {followGestures} from "./painting/gestures.js"
import {DIRECTIONS, PAN_PIXELS, steppedTo} from "./painting/keys.js"
import {paintLoupe, stillCamera} from "./painting/loupe.js"
import {paintDots, paintImage, paintLinks, paintNames, placeDots, placeNames} from "./painting/map_painting.js"
import {strokeRing} from "./painting/pen.js"
import {Surface} from "./painting/surface.js"

const DOT_SLACK = 3
const NAME_SIZE = 0.8
const TOOLTIP_GAP = 16

async function decoded(scene) {
  const bitmap = await createImageBitmap(new Blob([scene.image], {type: "image/jpeg"}))
  return {scene, bitmap, view: scene.view, names: JSON.parse(scene.dots.names)}
}

export function render({model}) {
  const surface = new Surface(model, {paint, moved: cameraMoved, rested: cameraRests})
  const {context, frame, camera} = surface
  // The scene with its decoded image, and the last such of the whole map, which fills in around it.
  let [sheet, whole] = [null, null]
  let [dots, destination] = [[], null]
  // Where the arrow keys have led, in the layout's units.
  let cursor = null

  function paint() {
    if (!sheet || !camera.size[0]) return
    const {scene} = sheet
    surface.clear()
    const isSharp = camera.shows(scene.view)
    if (whole && whole !== sheet && !isSharp) paintImage(context, camera, whole)
    paintImage(context, camera, sheet)

    const {fontSize, fontFamily} = getComputedStyle(frame)
    const nameSize = NAME_SIZE * parseFloat(fontSize)
    context.font = `500 ${nameSize}px ${fontFamily}`
    dots = placeDots(camera, scene, sheet.names)
    const names = placeNames(context, camera, scene, dots, nameSize)
    // Thousands of links would make a moving camera stutter.
    if (isSharp || dots.length < 600) paintLinks(context, camera, scene, dots, names)
    paintDots(context, scene, dots)
    paintNames(context, scene, names)
    if (sheet.loupe && isSharp) paintCloseUp(sheet.loupe, scene.colours)
    if (cursor) strokeRing(context, ...camera.toScreen(...cursor.place), cursor.radius + 5, scene.colours.ink, 2)
    // Said in the page too, for tests and benchmarks.
    const {kind, serial, top, lowest, selected} = scene
    Object.assign(frame.dataset, {kind, sheet: serial, top, lowest, selected: selected ?? "", sharp: isSharp, names: names.length})
  }

  function paintCloseUp(loupe, colours) {
    const [near, scene] = [stillCamera(loupe.view), {...loupe.scene, colours}]
    paintLoupe(context, camera, near, scene.corner, colours, () => {
      const shown = placeDots(near, scene, loupe.names)
      paintImage(context, near, loupe)
      paintLinks(context, near, scene, shown, [])
      paintDots(context, scene, shown)
    })
  }

  function dotAt(x, y) {
    return dots.findLast((dot) => Math.hypot(dot.x - x, dot.y - y) <= dot.radius + DOT_SLACK)
  }

  function hover(place) {
    const found = place && dotAt(...place)
    frame.style.cursor = found ? "pointer" : ""
    surface.showTooltip(place, found ? linesAbout(found) : [], TOOLTIP_GAP)
  }

  function meaningAt(...place) {
    return {tap: camera.toLayout(...place), domain: sheet?.scene.dots.domains[dotAt(...place)?.dot] ?? null, framing: sheet?.scene.framing ?? null}
  }

  // An arrow leads to the nearest dot on that side, or with Shift pans the map. Enter is a tap.
  function takeKey(event) {
    const [way, from] = [DIRECTIONS[event.key], cursor ? camera.toScreen(...cursor.place) : camera.size.map((side) => side / 2)]
    if (event.altKey || event.ctrlKey || event.metaKey || !(way || (cursor && ["Enter", " "].includes(event.key)))) return
    event.preventDefault()
    event.stopPropagation()
    if (!way) return model.send_msg(meaningAt(...from))
    if (event.shiftKey) {
      hover(null)
      return camera.panBy(-PAN_PIXELS * way[0], -PAN_PIXELS * way[1])
    }
    const current = cursor ? dots.findIndex(({x, y}) => Math.hypot(x - from[0], y - from[1]) < 1) : -1
    const next = dots[steppedTo(dots.map(({x, y}) => [x, y]), current, event.key, from)]
    if (!next) return
    cursor = {place: camera.toLayout(next.x, next.y), radius: next.radius}
    surface.showTooltip([next.x, next.y], linesAbout(next), TOOLTIP_GAP)
    surface.repaint()
  }

  function dropCursor() {
    cursor = null
    hover(null)
    surface.repaint()
  }

  function linesAbout({dot, name, isMember}) {
    const {levels, sizes} = sheet.scene.dots
    return [name, `${isMember ? "Holds a" : "Lies in a"} domain of level ${levels[dot]}, of size ${grouped(sizes[dot])}`]
  }

  function cameraMoved() {
    frame.dataset.sharp = false
  }

  function cameraRests() {
    const isOnItsWay = destination && camera.shows(destination)
    destination = null
    if (!camera.size[0] || isOnItsWay || (sheet && camera.shows(sheet.view))) return
    model.send_msg({view: [...camera.view, ...camera.size], framing: sheet?.scene.framing ?? null, isFitted: camera.isFitted})
  }

  async function takeScene() {
    const {scene} = model
    if (!scene.image) return
    const [main, loupe] = await Promise.all([decoded(scene), scene.loupe && decoded(scene.loupe)])
    if (scene.serial !== model.scene.serial) return
    const isReframed = scene.framing !== sheet?.scene.framing
    if (isReframed || scene.colours.paper !== sheet.scene.colours.paper) whole = null
    sheet = {...main, loupe}
    if (scene.isWhole) whole = sheet
    camera.bounds = scene.bounds
    if (isReframed || camera.isFitted) camera.fit()
    else camera.onMove(false)
    describe()
  }

  function describe() {
    frame.setAttribute("aria-label", `${sheet?.scene.description ?? "Map of the hierarchy."} ${model.remark}`.trim())
  }

  followGestures(frame, camera, {
    hovered: hover,
    pressed: meaningAt,
    tapped: (meaning) => model.send_msg(meaning),
  })
  frame.tabIndex = 0
  frame.setAttribute("aria-description", "The arrow keys move between the dots, Enter selects one, and Shift with an arrow pans.")
  surface.tooltip.setAttribute("aria-live", "polite")
  frame.addEventListener("keydown", takeKey)
  frame.addEventListener("blur", dropCursor)
  track(model, "scene", takeScene)
  track(model, "remark", describe)
  model.on("msg:custom", ({fly}) => {
    destination = fly && [...fly, ...camera.size]
    if (fly) camera.flyTo(fly)
    else camera.fit()
  })
  frame.dots = () => dots
  return surface.root
}
