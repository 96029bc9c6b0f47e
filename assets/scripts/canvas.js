// The picture of a network. It follows the clock, and tells the server what is in view.

import {nodeAt} from "./painting/arrangement.js"
import {announce, channel, clockOf, listen} from "./clock.js"
import {HOVER_SLACK, layersOf, linesAt} from "./painting/description.js"
import {prefersStillness, track} from "./dom.js"
import {focusOn} from "./painting/focus.js"
import {followGestures, targetsButton} from "./painting/gestures.js"
import {makeInks} from "./painting/inks.js"
import {followKeys} from "./painting/keys.js"
import {Painter} from "./painting/painter.js"
import {Shading} from "./painting/shading.js"
import {Surface} from "./painting/surface.js"

const GLIDING = {milliseconds: 750, eased: (share) => share * share * (3 - 2 * share)}
// The next picture of a drag comes before this one has arrived, so it has to start at full speed.
const RELAXING = {milliseconds: 450, eased: (share) => 1 - (1 - share) ** 3}
// More would take the frames that a drag needs for its pictures, and are too small to be followed.
const MOST_NODES_EASED = 700
// Pictures that follow each other within this time are a drag. Each is sketched, and only the last is finished.
const HURRY_MILLISECONDS = 400
const MILLISECONDS_BETWEEN_RELAXING_FRAMES = 35
const TAP_SLACK = 12
const TOOLTIP_GAP = 22
const USUAL_FONT_SIZE = 15

export function render({model}) {
  const surface = new Surface(model, {paint, moved: cameraMoved, rested: cameraRests})
  const {context, frame, camera} = surface
  const toTargets = targetsButton(camera)
  const clock = clockOf(model)
  const shading = new Shading(model, () => clock.isMoving?.(), () => surface.repaint())
  const group = model.zoom_group && channel(`zoom ${model.zoom_group}`, {})
  // The editor lies over this canvas. It moves the same camera, and holds it still while it is open.
  const stage = channel(`stage ${model.clock}`, {})
  let [painter, inks, framing] = [null, null, null]
  let [step, transition, glide] = [0, null, null]
  let [pointer, hovered, focus] = [null, null, null]
  // Only a new scene is worth working everything out at once. A moving camera waits until it rests.
  let isNew = false
  let [changedAt, hurry] = [-Infinity, null]

  function shareOf(animation) {
    return animation ? Math.min((performance.now() - animation.started) / animation.milliseconds, 1) : 1
  }

  function paint() {
    const {scene} = model
    if (!scene.nodes || !camera.size[0]) return
    const links = model.links.serial === scene.serial ? model.links : painter?.scene === scene ? painter.links : {}
    const magnification = parseFloat(getComputedStyle(frame).fontSize) / USUAL_FONT_SIZE || 1
    if (painter?.scene !== scene || painter.inks !== inks || painter.magnification !== magnification) {
      const before = painter
      painter = new Painter(scene, links, inks, camera, magnification)
      painter.isSketchy = hurry !== null
      // After a zoom the old territories are stretched until the new ones arrive.
      if (scene.hasTerritories && before?.scene.picture === scene.picture) painter.territories ??= before.territories
      isNew = true
    } else if (links.serial !== painter.links.serial) {
      painter.takeLinks(links)
      isNew = true
    }
    surface.clear()
    if (glide) glide.started ??= performance.now()
    const [share, glided] = [shareOf(transition), shareOf(glide)]
    if (glide && glided === 1) [glide, isNew] = [null, true]
    if (isNew && !glide) {
      painter.rest(context)
      isNew = false
    }
    focus = focusAt(scene)
    const motion = glide ? "gliding" : share < 1 ? "stepping" : painter.isSketchy ? "sketching" : "still"
    const wish = {framing, picture: scene.picture, step, view: [...camera.view, ...camera.size], ratio: devicePixelRatio, paper: inks.paper}
    shading.follow(motion === "still" && !scene.isSmall ? wish : null, surface.hasJumped)
    surface.hasJumped = false
    const shaded = shading.layerOver(scene)
    painter.paint(context, {step, share, focus, shaded, marks: model.marks, fetchedNeeds: model.needs, gliding: glide && {...glide, share: glide.eased(glided)}})
    showTooltip()
    if (model.is_editable) announce(stage, {camera, frame, painter, tap: tapNode})
    if (glide && hurry !== null) setTimeout(() => surface.repaint(), MILLISECONDS_BETWEEN_RELAXING_FRAMES)
    else if (glide || share < 1 || shaded?.alpha < 1) surface.repaint()
    if (!frame.dataset.scene) setTimeout(() => model.send_msg({painted: true}))
    // Said in the page too, for tests and benchmarks.
    const [drawing, territories] = [scene.cells ? "raster" : "glyphs", Boolean(painter.territories ?? painter.hasDiscs)]
    Object.assign(frame.dataset, {drawing, territories, scene: scene.serial, links: model.links.serial, step, motion})
    frame.dataset.shading = shaded ? (shaded.alpha < 1 ? "fading" : "shown") : "none"
  }

  // The member under the pointer or else the selected one, once it is occupied.
  function focusAt({whole, nodes}) {
    if (nodes.roles) return null
    const selected = model.marks.find(([kind]) => kind === "selected")?.[1]
    const candidates = [hovered, selected].filter(Number.isInteger).map((id) =>
      (whole && painter.links.pairs ? focusOn(nodes, painter.links.pairs, id) : model.focuses.find((each) => each.ids[0] === id)))
    return candidates.find((each) => each?.occupied <= step) ?? null
  }

  function showTooltip() {
    surface.showTooltip(pointer, pointer ? linesAt(painter, pointer, focus) : [], TOOLTIP_GAP)
  }

  function hover(place) {
    pointer = place
    if (!painter?.arrangement) return
    const id = painter.nodes.ids[place ? nodeAt(painter.arrangement, place, HOVER_SLACK) : null] ?? null
    if (id === hovered) return showTooltip()
    hovered = id
    frame.style.cursor = id === null ? "" : "pointer"
    if (id !== null && !model.scene.whole) model.send_msg({hover: id, framing})
    surface.repaint()
  }

  function cameraMoved(byUser) {
    if (byUser && group) announce(group, {leader: camera})
    painter?.moved()
  }

  function cameraRests() {
    isNew ||= !painter?.isAtRest
    if (isNew) surface.repaint()
    const view = [...camera.view, ...camera.size]
    const known = model.scene.view
    if (!known || !camera.size[0]) return
    if (model.scene.hasAll ? hurry === null : !camera.shows(known)) model.send_msg({view, framing, isFitted: camera.isFitted})
  }

  function takeScene() {
    const {scene} = model
    if (!scene.nodes) return
    const before = painter?.arrangement && painter.scene
    const hasSameNodes = before?.hasAll && scene.hasAll && before.cast === scene.cast && before.nodes.x.length === scene.nodes.x.length
    const hasNewLinks = before?.network !== scene.network
    const mayGlide = hasSameNodes && !stage.holdsStill && !prefersStillness() && !(hasNewLinks && scene.inView > MOST_NODES_EASED)
    if (mayGlide && scene.nodes.x.some((x, node) => x !== before.nodes.x[node])) {
      glide = {x: painter.arrangement.x, y: painter.arrangement.y, started: null, ...(hasNewLinks ? RELAXING : GLIDING)}
    } else if (!mayGlide) glide = null
    // The caption changes with the scene, so the last picture's "still" must not outlive it by a frame.
    frame.dataset.motion = "arriving"
    if (hasNewLinks) hovered = null
    if (before && scene.picture !== before.picture) noteChange()
    const isReframed = scene.framing !== framing
    const hasMoved = String(scene.bounds) !== String(camera.bounds)
    framing = scene.framing
    camera.bounds = scene.bounds
    camera.extent = String(scene.extent) === String(scene.bounds) ? null : scene.extent
    if (!camera.extent) toTargets.remove()
    else if (!toTargets.isConnected) surface.root.querySelector(".tools").prepend(toTargets)
    if (isReframed && scene.window) camera.fit(scene.window)
    else if (isReframed || (hasMoved && camera.isFitted)) camera.fit()
    surface.repaint()
  }

  function noteChange() {
    const isHurried = model.scene.isSketch || performance.now() - changedAt < HURRY_MILLISECONDS
    changedAt = performance.now()
    clearTimeout(hurry)
    hurry = isHurried ? setTimeout(finishSketch, HURRY_MILLISECONDS) : null
  }

  function finishSketch() {
    hurry = null
    painter.finish()
    isNew = true
    cameraRests()
  }

  function takeStep() {
    const next = model.clock ? (model.steps[clock.step] ?? clock.step) : 0
    const isAnimated = clock.seconds > 0 && next === step + 1 && !prefersStillness()
    transition = isAnimated ? {started: performance.now(), milliseconds: 1000 * clock.seconds} : null
    step = next
    surface.repaint()
  }

  function tapNode(node) {
    model.send_msg({tap: painter.nodes.ids[node] ?? null, near: null, network: painter.scene.network})
  }

  const spoken = followKeys(frame, camera, {
    glyphs: () => painter?.arrangement,
    describe: (place) => linesAt(painter, place, focus),
    visited: hover,
    tapped: tapNode,
  })
  surface.root.append(...spoken)
  followGestures(frame, camera, {
    hovered: hover,
    pressed: (...place) => {
      const node = painter?.arrangement ? nodeAt(painter.arrangement, place, model.scene.cells ? 0 : TAP_SLACK) : null
      // Only the server knows the nodes of a raster.
      const near = model.scene.cells ? [...camera.toLayout(...place), TAP_SLACK * camera.pixel] : null
      return {tap: painter?.nodes.ids[node] ?? null, near, network: painter?.scene.network}
    },
    tapped: (meaning) => model.send_msg(meaning),
  })
  if (group) {
    listen(model, group, () => {
      if (group.leader === camera) return
      if (group.leader.isFitted) camera.fit()
      else camera.lookAt(group.leader.view, false)
    })
  }
  if (model.clock) listen(model, clock, takeStep)
  track(model, "steps", takeStep)
  track(model, ["colours", "tints"], () => {
    inks = makeInks(model.colours, model.tints)
    surface.repaint()
  })
  track(model, "scene", takeScene)
  model.on(["links", "marks", "focuses", "needs"], () => surface.repaint())
  model.on("msg:custom", ({fly}) => camera.closeIn(fly))
  track(model, "caption", () => frame.setAttribute("aria-label", model.caption || "The network"))
  frame.layers = () => {
    surface.paintNow()
    return painter ? layersOf(painter, focus, model.marks) : {}
  }
  return surface.root
}
