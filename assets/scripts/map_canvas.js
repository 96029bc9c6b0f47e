// The map of a hierarchy. The server paints an image for each view, and the last one is stretched until it arrives.

import {Camera} from "./camera.js"
import {element, grouped, track} from "./dom.js"
import {followGestures, followSize, zoomButtons} from "./gestures.js"
import {paintDots, paintImage, paintLinks, paintNames, placeDots, placeNames} from "./map_painting.js"

const REST_MILLISECONDS = 60
const DOT_SLACK = 3
const NAME_SIZE = 0.8

export function render({model}) {
  const canvas = element("canvas")
  const context = canvas.getContext("2d")
  const frame = element("div", {class: "frame", role: "img"}, canvas)
  const tooltip = element("div", {class: "tooltip", hidden: ""})
  const camera = new Camera(cameraMoved)
  // The scene with its decoded image, and the last such of the whole map, which fills in around it.
  let [sheet, whole] = [null, null]
  let [dots, resting, nextFrame, destination] = [[], null, null, null]

  function repaint() {
    nextFrame ??= requestAnimationFrame(paint)
  }

  function isInView(view) {
    return [...camera.view, ...camera.size].every((value, index) => Math.abs(value - view[index]) < (index < 4 ? camera.pixel : 1.5))
  }

  function paint() {
    nextFrame = null
    if (!sheet || !camera.size[0]) return
    const {scene} = sheet
    const [width, height] = camera.size.map((side) => Math.round(side * devicePixelRatio))
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height})
    context.setTransform(width / camera.size[0], 0, 0, height / camera.size[1], 0, 0)
    context.clearRect(0, 0, ...camera.size)
    const isSharp = isInView(scene.view)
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
    // Said in the page too, for tests and benchmarks.
    const {kind, serial, top, lowest, selected} = scene
    Object.assign(frame.dataset, {kind, sheet: serial, top, lowest, selected: selected ?? "", sharp: isSharp, names: names.length})
  }

  function dotAt(x, y) {
    return dots.findLast((dot) => Math.hypot(dot.x - x, dot.y - y) <= dot.radius + DOT_SLACK)
  }

  function hover(place) {
    const found = place && dotAt(...place)
    tooltip.hidden = !found
    frame.style.cursor = found ? "pointer" : ""
    if (!found) return
    const [level, size] = ["levels", "sizes"].map((name) => sheet.scene.dots[name][found.dot])
    const remark = `${found.isMember ? "Holds a" : "Lies in a"} domain of level ${level}, of size ${grouped(size)}`
    tooltip.replaceChildren(element("b", {}, found.name), element("div", {}, remark))
    const [isRight, isLow] = place.map((value, axis) => value > camera.size[axis] / 2)
    tooltip.style.cssText = `left: ${place[0]}px; top: ${place[1]}px;
      translate: ${isRight ? "calc(-100% - 16px)" : "16px"} ${isLow ? "calc(-100% - 16px)" : "16px"}`
  }

  function cameraMoved() {
    frame.dataset.sharp = false
    repaint()
    clearTimeout(resting)
    resting = setTimeout(cameraRests, REST_MILLISECONDS)
  }

  function cameraRests() {
    const isOnItsWay = destination && isInView(destination)
    destination = null
    if (!camera.size[0] || isOnItsWay || (sheet && isInView(sheet.view))) return
    model.send_msg({view: [...camera.view, ...camera.size], framing: sheet?.scene.framing ?? null, isFitted: camera.isFitted})
  }

  async function takeScene() {
    const {scene} = model
    if (!scene.image) return
    const bitmap = await createImageBitmap(new Blob([scene.image], {type: "image/jpeg"}))
    if (scene.serial !== model.scene.serial) return
    const isReframed = scene.framing !== sheet?.scene.framing
    if (isReframed || scene.colours.paper !== sheet.scene.colours.paper) whole = null
    sheet = {scene, bitmap, view: scene.view, names: JSON.parse(scene.dots.names)}
    if (scene.isWhole) whole = sheet
    camera.bounds = scene.bounds
    if (isReframed || camera.isFitted) camera.fit()
    else cameraMoved()
    describe()
  }

  function describe() {
    frame.setAttribute("aria-label", `${sheet?.scene.description ?? "Map of the hierarchy."} ${model.remark}`.trim())
  }

  followSize(model, frame, camera)
  followGestures(frame, camera, {
    hovered: hover,
    pressed: (...place) => ({
      tap: camera.toLayout(...place),
      domain: sheet?.scene.dots.domains[dotAt(...place)?.dot] ?? null,
      framing: sheet?.scene.framing ?? null,
    }),
    tapped: (meaning) => model.send_msg(meaning),
  })
  track(model, "scene", takeScene)
  track(model, "remark", describe)
  track(model, "stale", () => frame.classList.toggle("stale", model.stale))
  model.on("msg:custom", ({fly}) => {
    destination = fly && [...fly, ...camera.size]
    if (fly) camera.flyTo(fly)
    else camera.fit()
  })
  model.on("remove", () => cancelAnimationFrame(nextFrame))
  frame.dots = () => dots
  return element("div", {class: "frame"}, frame, tooltip, zoomButtons(camera))
}
