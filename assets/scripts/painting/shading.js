// The image that Datashader makes of a crowded picture at rest. It is asked for, faded in, and dropped at any change.

const REST_MILLISECONDS = 50
const FADE_MILLISECONDS = 150

export class Shading {
  // `isMoving` says whether the player is about to change the step again.
  constructor(model, isMoving, repaint) {
    Object.assign(this, {model, isMoving, wish: null, request: null, image: null, timer: null})
    model.on("shading", async () => {
      const {request, jpeg, hasNodes} = model.shading
      if (!jpeg || request !== this.request) return
      const bitmap = await createImageBitmap(new Blob([jpeg], {type: "image/jpeg"}))
      if (request !== this.request) return
      this.image = {bitmap, hasNodes, shownSince: null}
      repaint()
    })
    model.on("remove", () => this.follow(null))
  }

  // `wish` holds all that decides the image, or is null if none is wanted. Unless `isFinal`, another may soon follow.
  follow(wish, isFinal = false) {
    if (JSON.stringify(wish) === JSON.stringify(this.wish)) return
    this.image?.bitmap.close()
    clearTimeout(this.timer)
    Object.assign(this, {wish, request: null, image: null})
    if (wish) this.askAtRest(isFinal ? 0 : REST_MILLISECONDS)
  }

  askAtRest(milliseconds) {
    this.timer = setTimeout(() => {
      if (this.isMoving()) return this.askAtRest(REST_MILLISECONDS)
      this.request = performance.now()
      this.model.send_msg({shade: this.request, ...this.wish})
    }, milliseconds)
  }

  // The bitmap and its opacity. After a zoom it waits for a scene that agrees on whether the nodes are glyphs.
  layerOver(scene) {
    const {image} = this
    if (image?.hasNodes !== Boolean(scene.cells)) return null
    image.shownSince ??= performance.now()
    return {bitmap: image.bitmap, alpha: Math.min((performance.now() - image.shownSince) / FADE_MILLISECONDS, 1)}
  }
}
