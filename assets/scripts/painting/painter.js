// Paints a scene through a camera, and keeps all that does not change with the step.

import STYLE from "../../picture_style.json" with {type: "json"}
import {arrange} from "./arrangement.js"
import {paintFocus} from "./focus.js"
import {linkAlpha, linkWidth, momentOf, paintArrows, paintHalos, paintLinks, paintNodes, paintStars, paintTies, radiusAt} from "./glyphs.js"
import {paintCircles, paintScaleBar} from "./ground.js"
import {clipOutLabels, paintLabels, placeLabels} from "./labels.js"
import {paintLacks} from "./lacks.js"
import {paintLoupe, stillCamera} from "./loupe.js"
import {needsAt, paintNeeds, paintNeedsOf, paintPercents, paintSwinging} from "./needs.js"
import {strokeLines, strokeRing} from "./pen.js"
import {CellRaster, territoryRaster, threadRaster} from "./rasters.js"
import {paintDiscs, territoriesOf} from "./territory.js"
import {holdersAt, paintCollecting, paintHolders, paintPatches, paintSpokes, paintSum} from "./tokens.js"

// A sketch has territories of larger pixels, and no more links than these, over no more than this share of the picture.
const SKETCH_PIXEL = 3
const SKETCH_LINKS = 2000
const SKETCH_COVERAGE = 0.08

const markRadius = (radius = 0) => Math.max(radius, STYLE.pin.least_radius) * STYLE.pin.growth + STYLE.pin.gap

const coarser = ({view, size, pixel}) => ({view, size: size.map((side) => Math.round(side / SKETCH_PIXEL)), pixel: pixel * SKETCH_PIXEL})

export class Painter {
  // `magnification` follows the page's type, which presenting enlarges.
  constructor(scene, links, inks, camera, magnification, nodes = scene.nodes) {
    Object.assign(this, {scene, inks, camera, magnification, nodes, marked: [], isSketchy: false})
    this.hasDiscs = scene.hasDiscs && Boolean(nodes.reaches)
    if (nodes === scene.nodes) {
      this.cells = scene.cells && new CellRaster(scene, inks)
      this.loupe = scene.loupe && new Painter(scene, {}, inks, stillCamera(scene.loupe.view), 1, scene.loupe.nodes)
    }
    this.takeLinks(links)
  }

  takeLinks(links) {
    const {view, threads, stars, territories} = links
    this.links = links
    if (territories) this.territories = territoryRaster(view, territories, this.inks)
    this.threads = threads && threadRaster(view, threads, this.inks.linkPixel)
    this.stars = stars && threadRaster(view, stars, this.inks.starPixel)
    this.moved()
  }

  // The old territories and links are stretched along, until the camera rests and they are worked out again.
  moved() {
    this.arrangement = null
    this.isAtRest = false
  }

  finish() {
    Object.assign(this, {isSketchy: false, tintedView: null})
  }

  rest(context) {
    this.isAtRest = true
    this.arrangement = null
    if (this.nodes.reaches && !this.hasDiscs && this.tintedView !== String(this.camera.view)) {
      this.tintedView = String(this.camera.view)
      this.territories = territoriesOf(this.nodes, this.isSketchy ? coarser(this.camera) : this.camera, this.inks)
    }
    this.arrange(context)
  }

  arrange(context, gliding) {
    this.arrangement = arrange(this.scene, this.nodes, this.links, this.camera, this.magnification, gliding)
    this.fontSize = Math.round((this.arrangement.unit > STYLE.label.large_from_unit ? STYLE.label.large_font_size : STYLE.label.font_size) * this.magnification)
    context.font = this.font = `${this.fontSize}px Roboto, -apple-system, "Segoe UI", Arial, sans-serif`
    // Many names would be mistaken for the numbers of the witnesses.
    const isTooFull = this.scene.tokens && this.arrangement.shown.length > STYLE.most.labelled_beside_tokens
    const isLabelled = this.isAtRest && !isTooFull && !gliding && this.nodes === this.scene.nodes
    const withMark = (radius, node) => (this.marked.includes(this.nodes.ids[node]) ? markRadius(radius) + 2 : radius)
    this.labels = isLabelled ? placeLabels(context, {...this.arrangement, largest: this.arrangement.largest.map(withMark)}, this.fontSize, Boolean(this.cells)) : []
    this.linkImage = null
  }

  // `shaded` is the server's image of what is not drawn as glyphs. It is opaque, and covers the rasters that stand in for it.
  paint(context, {step, share = 1, gliding = null, focus = null, shaded = null, marks = [], fetchedNeeds = null}) {
    const {scene, nodes, inks, camera} = this
    const marked = marks.map(([, id]) => id)
    if (String(marked) !== String(this.marked)) Object.assign(this, {marked, arrangement: null})
    if (!this.arrangement || gliding) this.arrange(context, gliding)
    const {arrangement} = this
    const moment = (this.moment = momentOf(nodes, step, share))
    if (this.cells) moment.hasBeliefs = this.cells.showsBeliefs(step)
    context.globalAlpha = moment.hasBeliefs ? STYLE.under_beliefs.territory : 1
    if (this.hasDiscs) paintDiscs(context, arrangement, camera, inks, moment)
    else if (!gliding) this.territories?.paint(context, camera, step, moment.effect)
    context.globalAlpha = 1
    const holders = (this.holders = nodes === scene.nodes && !gliding ? holdersAt(scene, arrangement, camera, step) : [])
    const spokes = holders.length ? paintPatches(context, scene, holders, arrangement, camera, inks) : []
    context.save()
    clipOutLabels(context, this.labels, camera.size)
    context.globalAlpha = moment.hasBeliefs ? STYLE.under_beliefs.link : 1
    if (!gliding) this.threads?.paint(context, camera, step)
    this.paintLinks(context, moment)
    context.globalAlpha = moment.hasBeliefs ? STYLE.under_beliefs.star : 1
    this.stars?.paint(context, camera, step, moment.effect)
    context.globalAlpha = 1
    this.cells?.paint(context, camera, step)
    if (shaded) {
      context.globalAlpha = shaded.alpha
      context.drawImage(shaded.bitmap, 0, 0, ...camera.size)
      context.globalAlpha = 1
    }
    const ground = nodes === scene.nodes && !gliding && scene.ground
    if (ground) paintCircles(context, ground, camera, inks, moment, this.isSketchy)
    paintSpokes(context, spokes, arrangement, inks)
    if (focus?.about && !gliding) paintCollecting(context, focus, arrangement, camera, inks)
    paintStars(context, arrangement, inks, moment)
    paintTies(context, arrangement, inks, moment)
    paintArrows(context, arrangement, inks, moment)
    const selected = marks.find(([kind]) => kind === "selected")?.[1]
    this.needs = nodes === scene.nodes && !gliding ? needsAt(this, fetchedNeeds) : {arrows: []}
    paintNeeds(context, this.needs, selected, arrangement, inks, moment)
    context.restore()
    paintHalos(context, arrangement, inks, moment, step === nodes.occupying?.length - 1)
    paintNodes(context, arrangement, inks, moment)
    if (nodes.lacks) paintLacks(context, arrangement, inks, moment)
    paintPercents(context, arrangement, inks, moment)
    paintHolders(context, holders, inks)
    if (nodes === scene.nodes) paintSwinging(context, scene.swinging?.[step], arrangement, inks, moment)
    paintNeedsOf(context, this.needs, selected, arrangement, inks, moment)
    if (focus && !focus.about && !gliding) {
      context.save()
      clipOutLabels(context, this.labels, camera.size)
      paintFocus(context, focus, arrangement, camera, inks, moment)
      context.restore()
    }
    for (const mark of gliding ? [] : marks) this.paintMark(context, mark)
    context.font = this.font
    paintLabels(context, this.labels, inks.ink, (node) => !focus || focus.ids.includes(nodes.ids[node]))
    if (focus?.about && focus.ids[0] === selected) paintSum(context, focus, camera, inks)
    if (ground) paintScaleBar(context, ground, camera, inks)
    // A scene that serves every view has its loupe for the fitted one only.
    if (this.loupe && !focus && !gliding && (camera.isFitted || !scene.hasAll)) this.paintLoupe(context, {step, share})
  }

  paintLinks(context, {step, hasBeliefs}) {
    const {arrangement, inks} = this
    const alpha = linkAlpha(arrangement, this.scene.hasDiscs)
    const quiet = hasBeliefs ? STYLE.under_beliefs.link : 1
    if (this.isSketchy) {
      const stride = Math.ceil(Math.max(arrangement.coverage / SKETCH_COVERAGE, arrangement.segments.length / SKETCH_LINKS))
      return strokeLines(context, arrangement.segments.filter((_, link) => link % stride === 0), inks.link, 1, quiet * alpha)
    }
    if (arrangement.segments.length <= STYLE.link.most_fading) return paintLinks(context, arrangement, inks, quiet * alpha, step)
    // More links are painted once for each view, and do not fade as the run goes on.
    if (!this.linkImage) {
      this.linkImage = new OffscreenCanvas(context.canvas.width, context.canvas.height)
      const own = this.linkImage.getContext("2d")
      own.setTransform(context.getTransform())
      strokeLines(own, arrangement.segments, inks.link, Math.min(linkWidth(arrangement), 1), alpha)
    }
    context.globalAlpha = quiet
    context.drawImage(this.linkImage, 0, 0, ...this.camera.size)
    context.globalAlpha = 1
  }

  paintMark(context, [kind, id, ...place]) {
    const {arrangement, inks} = this
    const [x, y] = this.camera.toScreen(...place)
    const node = this.nodes.ids.indexOf(id)
    const reach = markRadius(node >= 0 && arrangement.leastBelieved ? radiusAt(arrangement, node, this.moment) - 2 : arrangement.largest[node])
    const [square, cross, width] = [STYLE.pin.square * reach, STYLE.pin.cross * reach, STYLE.pin.width]
    Object.assign(context, {strokeStyle: inks.ink, lineWidth: width})
    if (kind === "selected" || kind === "ringed") strokeRing(context, x, y, reach + 1, inks.ink, width)
    else if (kind === "pinned") context.strokeRect(x - square, y - square, 2 * square, 2 * square)
    else strokeLines(context, [1, -1].map((sign) => [x - cross, y - sign * cross, x + cross, y + sign * cross]), inks.ink, width, 1)
  }

  paintLoupe(context, moment) {
    const {loupe} = this
    paintLoupe(context, this.camera, loupe.camera, this.scene.loupe.corner, this.inks, () => {
      if (!loupe.isAtRest) loupe.rest(context)
      loupe.paint(context, moment)
    })
  }
}
