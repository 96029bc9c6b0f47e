// Paints a scene into the Bokeh figure, follows the clock, and tells the server what is in view.

const {ndarray} = Bokeh.require("core/util/ndarray")
const {SpatialIndex} = Bokeh.require("core/util/spatial")
const {LineView} = Bokeh.require("models/glyphs/line")
const ICONS = {
  closer: "M11 5h2v6h6v2h-6v6h-2v-6H5v-2h6z",
  further: "M5 11h14v2H5z",
  fit: "M4 4h6v2H6v4H4zM14 4h6v6h-2V6h-4zM4 14h2v4h4v2H4zM18 14h2v6h-6v-2h4z",
}
const MARKS = {selected: ["circle", 1.7, "possible"], pinned: ["square", 1.2, "ink"], forbidden: ["x", 1.2, "ink"]}
const SETTLE_MILLISECONDS = 50
const TAP_SLACK_PIXELS = 6

// Nothing hovers over links, and indexing them for it would take a third of each frame.
LineView.prototype.index_data = function () {
  if (this.parent.model.name?.endsWith(" links")) this._index = new SpatialIndex(0)
  else Object.getPrototypeOf(LineView.prototype).index_data.call(this)
}

export function render({model, view}) {
  const plot = model.plot
  const layers = Object.fromEntries(plot.renderers.map((renderer) => [renderer.name, renderer]))
  const frame = plotFrame(model, view, () => {
    camera.resize()
    viewChanged()
  })
  const camera = new Camera(plot, frame)
  const clock = clockOf(model)
  const group = model.zoom_group && channel(`zoom ${model.zoom_group}`, {})
  let [inks, framing, pending, report, rasterKey] = [null, null, false, null, null]

  // Presentation mode enlarges the page's type, and the picture follows.
  const zoomOfText = () => parseFloat(getComputedStyle(frame).fontSize) / 15

  function fill(name, data) {
    const source = layers[name].data_source
    if (data.x.length || source.data.x.length) setLocally(source, {data})
  }

  function paint() {
    pending = false
    const {scene} = model
    const [width, height] = camera.size
    if (!scene.nodes || !width) return
    const step = model.clock ? (model.steps[clock.step] ?? clock.step) : 0
    const {links, threads} = model.links.serial === scene.serial ? model.links : {}
    paintImage(scene, threads, step)

    const [left, right, bottom, top] = camera.view
    const {x, y} = scene.nodes
    const shown = []
    for (let node = 0; node < x.length; node++) {
      if (x[node] >= left && x[node] <= right && y[node] >= bottom && y[node] <= top) shown.push(node)
    }
    const crowd = Math.max(scene.dots ? scene.inView : shown.length, 1)
    const pixel = (right - left) / width
    const reach = (low, high, most) => Math.min(Math.max((high - low) / pixel, most / 3), most)
    const area = reach(...scene.bounds.slice(0, 2), width) * reach(...scene.bounds.slice(2), height)
    const diameter = Math.max(3, Math.min(0.33 * Math.sqrt(area / crowd), 26 * zoomOfText(), width / 24))
    for (const [name, data] of Object.entries(nodeLayers(scene.nodes, shown, step, diameter, inks))) fill(name, data)
    const fontSize = Math.round((diameter > 20 ? 14 : 12) * zoomOfText())
    fill("labels", labelLayer(scene.nodes, shown, step, diameter, {pixel, right}, fontSize))
    fill("messages", messageLayer(scene, step, diameter, inks))
    fill("marks", {
      x: model.marks.map((mark) => mark[1]),
      y: model.marks.map((mark) => mark[2]),
      marker: model.marks.map(([kind]) => MARKS[kind][0]),
      size: model.marks.map(([kind]) => Math.max(diameter, 7) * MARKS[kind][1] + 6),
      line_color: model.marks.map(([kind]) => inks.colours[MARKS[kind][2]]),
    })

    const thickness = Math.max(0.5, Math.min(diameter / 11, 2))
    const strength = Math.min(1, Math.max(0.25, 45 / Math.sqrt(links?.gone.length ?? 1)))
    const isChanged = (gone) => gone === step && step > 0
    const kinds = {
      "faded links": [(gone) => gone <= step && !isChanged(gone), 0.17, 1, "link"],
      "live links": [(gone) => gone > step, 0.6, 1, "link"],
      "changed links": [isChanged, 0.9, 1.4, "observed"],
    }
    for (const [name, [isChosen, alpha, weight, colour]] of Object.entries(kinds)) {
      const look = {line_alpha: alpha * strength, line_width: thickness * weight, line_color: inks.colours[colour]}
      setLocally(layers[name].glyph, look)
      fill(name, linkLine(links, isChosen))
    }
    setLocally(layers.nodes.glyph, {line_width: diameter > 6 ? 1.2 : 0})
    setLocally(layers.rings.glyph, {line_width: Math.max(0.7, Math.min(diameter / 9, 2))})
    setLocally(layers.labels.glyph, {text_font_size: `${fontSize}px`})
    // Said in the page too, for tests and benchmarks.
    Object.assign(frame.dataset, {drawing: scene.dots ? "raster" : "glyphs", scene: scene.serial, links: model.links.serial, step})
  }

  function paintImage(scene, threads, step) {
    const key = [scene, threads, step, inks]
    if (key.every((part, index) => part === rasterKey?.[index])) return
    rasterKey = key
    if (!scene.dots && !threads) return fill("raster", {image: [], x: [], y: [], dw: [], dh: []})
    const [left, right, bottom, top, width, height] = scene.view
    const image = ndarray(paintRaster(scene, threads, step, inks).buffer, {dtype: "uint32", shape: [height, width]})
    fill("raster", {image: [image], x: [left], y: [bottom], dw: [right - left], dh: [top - bottom]})
  }

  // Several changes in one turn, such as a new scene with its story, cost one painting.
  function repaint() {
    if (!pending) queueMicrotask(paint)
    pending = true
  }

  function reportView() {
    const view = [...camera.view, ...camera.size]
    const known = model.scene.view
    if (!known || !view[4] || !view[5]) return
    const pixel = (view[1] - view[0]) / view[4]
    const isSame = view.every((value, index) => Math.abs(value - known[index]) < (index < 4 ? pixel : 1.5))
    if (!isSame || model.scene.whole) model.send_msg({view, framing, isFitted: camera.isFitted})
  }

  function viewChanged() {
    repaint()
    clearTimeout(report)
    report = setTimeout(reportView, SETTLE_MILLISECONDS)
  }

  function lead() {
    if (group) announce(group, {leader: camera})
  }

  for (const range of [plot.x_range, plot.y_range]) {
    range.change.connect(() => {
      if (!camera.isMoving) {
        camera.target = null
        lead()
      }
      viewChanged()
    })
  }
  if (group) {
    listen(model, group, () => {
      if (group.leader === camera) return
      if (group.leader.isFitted) camera.fit()
      else camera.lookAt(group.leader.view)
    })
  }
  // Bokeh's own Tap misses a click that is held a little long, or that soon follows another.
  let pressed = null
  frame.addEventListener("pointerdown", (event) => { pressed = event.button === 0 && event.isPrimary ? event : null }, true)
  frame.addEventListener("pointerup", ({clientX, clientY}) => {
    if (!pressed || Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > TAP_SLACK_PIXELS) return
    const box = frame.getBoundingClientRect()
    const [left, right, , top] = camera.view
    const pixel = (right - left) / box.width
    model.send_msg({tap: [left + (clientX - box.left) * pixel, top - (clientY - box.top) * pixel, pixel], framing})
    pressed = null
  }, true)

  track(model, "colours", () => {
    inks = makeInks(model.colours, model.esm_constants.looks)
    setLocally(layers.rings.glyph, {line_color: model.colours.ink})
    setLocally(layers.messages.glyph, {line_color: model.colours.link})
    setLocally(layers.labels.glyph, {text_color: model.colours.ink})
    repaint()
  })
  track(model, "scene", () => {
    const {scene} = model
    if (!scene.nodes) return
    const isNew = scene.framing !== framing
    const hasMoved = String(scene.bounds) !== String(camera.bounds)
    framing = scene.framing
    camera.bounds = scene.bounds
    if (isNew && scene.window) camera.fit(scene.window)
    else if (isNew || (hasMoved && camera.isFitted)) camera.fit()
    if (isNew || hasMoved) viewChanged()
    repaint()
  })
  model.on(["links", "marks", "steps"], repaint)
  model.on("msg:custom", ({fly}) => camera.flyTo(fly))
  track(model, "caption", () => frame.setAttribute("aria-label", model.caption || "The network"))
  track(model, "stale", () => frame.classList.toggle("stale", model.stale))
  if (model.clock) listen(model, clock, repaint)

  const tool = (name, path, move) => iconButton(name, path, () => { move(); lead() })
  const tools = element("div", {class: "tools"},
    tool("Zoom in", ICONS.closer, () => camera.lookAt(camera.view, 2)),
    tool("Zoom out", ICONS.further, () => camera.lookAt(camera.view, 0.5)),
    tool("Show all", ICONS.fit, () => camera.fit()))
  return element("div", {class: "frame"}, frame, tools)
}
