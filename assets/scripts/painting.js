// A scene at one step, as the data of the figure's layers.

const STATES = ["unobserved", "observed", "observed, and settled as empty", "occupied", "unobserved, in the core", "–", "occupied here only"]
const MOST_LABELS = 130
const NEVER = 65535

// Links and nodes that came as rasters, in one RGBA image.
function paintRaster(scene, threads, step, inks) {
  const [width, height] = scene.view.slice(4)
  const image = new Uint32Array(width * height)
  if (threads) paintThreads(image, threads, step, inks)
  if (scene.dots) {
    const {pixels} = scene.dots
    const looks = looksAt(scene.dots, step)
    const side = Math.max(1, Math.min(4, Math.round(0.62 * Math.sqrt((width * height) / scene.inView))))
    const offsets = dotOffsets(side, width)
    const lastColumn = width - side
    for (let dot = 0; dot < pixels.length; dot++) {
      const ink = inks.pixels[looks[dot]]
      const pixel = pixels[dot]
      // Dots at the very edge stay one pixel, so that they do not wrap around.
      if (side === 1 || pixel % width > lastColumn || pixel % width < side) image[pixel] = ink
      else for (let part = 0; part < offsets.length; part++) image[pixel + offsets[part]] = ink
    }
  }
  return image
}

function dotOffsets(side, width) {
  const offsets = []
  const shift = side >> 1
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const isCorner = side > 3 && row % (side - 1) === 0 && column % (side - 1) === 0
      if (!isCorner) offsets.push((row - shift) * width + column - shift)
    }
  }
  return Int32Array.from(offsets)
}

function paintThreads(image, {counts, gone, typical}, step, inks) {
  const colour = channelsOf(inks.colours.link)
  const shades = (most) =>
    Uint32Array.from({length: 256}, (_, count) => packed(colour, Math.round((most * count) / (count + 1.5 * typical))))
  const [live, faded] = [shades(150), shades(45)]
  for (let pixel = 0; pixel < image.length; pixel++) {
    image[pixel] = gone[pixel] > step ? live[counts[pixel]] : faded[counts[pixel]]
  }
}

// The chosen links as one broken line, which a canvas strokes far faster than many segments.
function linkLine(links, isChosen) {
  const [x, y] = [[], []]
  for (let link = 0; link < (links?.gone.length ?? 0); link++) {
    if (!isChosen(links.gone[link])) continue
    x.push(links.x0[link], links.x1[link], NaN)
    y.push(links.y0[link], links.y1[link], NaN)
  }
  return {x: Float32Array.from(x), y: Float32Array.from(y)}
}

// `shown` lists the nodes in view, and `diameter` is the size that suits their number.
function nodeLayers(nodes, shown, step, diameter, inks) {
  const looks = looksAt(nodes, step)
  const beliefs = beliefsAt(nodes, step)
  const glyphs = {x: [], y: [], size: [], fill_color: [], line_color: [], name: [], degree: [], state: []}
  const rings = {x: [], y: [], size: []}
  const isAloneInSpotlight = nodes.spotlit.reduce((sum, flag) => sum + flag, 0) === 1
  const isQuiet = (node) => looks[node] === SETTLED || looks[node] === FADED
  for (const node of [...shown.filter(isQuiet), ...shown.filter((node) => !isQuiet(node))]) {
    const look = looks[node]
    const [x, y] = [nodes.x[node], nodes.y[node]]
    const size = Math.max(diameter * (look === OCCUPIED || look === DIFFERENT ? 1.2 : isQuiet(node) ? 0.8 : 1), 6 * nodes.spotlit[node])
    const isObserved = look >= FIRST_SHADE && nodes.observed[node] <= step
    const state = look < FIRST_SHADE
      ? STATES[look]
      : `${STATES[Number(isObserved)]}, occupation probability ${(beliefs[node] / 255).toFixed(2)}`
    const outline = isObserved ? inks.fills[OBSERVED] : inks.edges[look]
    const [name, degree] = [nodes.names[node], nodes.degrees[node]]
    const row = {x, y, size, fill_color: inks.fills[look], line_color: outline, name, degree, state}
    for (const column in row) glyphs[column].push(row[column])
    if (nodes.spotlit[node] ? isAloneInSpotlight : actsAt(nodes, node, step)) {
      rings.x.push(x)
      rings.y.push(y)
      rings.size.push(size * 1.3 + 3)
    }
  }
  return {nodes: glyphs, rings}
}

// The members come first, then the best connected. A label that would cover an earlier one is left out.
function labelLayer(nodes, shown, step, diameter, {pixel, right}, fontSize) {
  const labels = {x: [], y: [], text: [], x_offset: [], text_align: []}
  if (shown.length > MOST_LABELS || diameter < 14) return labels
  const looks = looksAt(nodes, step)
  const isMember = (node) => Number(nodes.occupied ? nodes.occupied[node] < NEVER : looks[node] === OCCUPIED)
  const taken = []
  for (const node of shown.toSorted((a, b) => isMember(b) - isMember(a) || nodes.degrees[b] - nodes.degrees[a])) {
    const name = nodes.names[node]
    const text = name.length > 22 ? `${name.slice(0, 21)}…` : name
    const length = 0.56 * fontSize * text.length
    const side = (right - nodes.x[node]) / pixel < length + diameter ? -1 : 1
    const [x, y] = [nodes.x[node] / pixel - (side < 0 ? length + diameter : 0), nodes.y[node] / pixel]
    const end = x + length
    const covers = (other) => x < other.end && end > other.x && Math.abs(y - other.y) < fontSize
    if (looks[node] === FADED || taken.some(covers)) continue
    taken.push({x, y, end})
    labels.x.push(nodes.x[node])
    labels.y.push(nodes.y[node])
    labels.text.push(text)
    labels.x_offset.push(side * (diameter * 0.5 + 3))
    labels.text_align.push(side < 0 ? "right" : "left")
  }
  return labels
}

function messageLayer(scene, step, diameter, inks) {
  const round = scene.messages?.find((each) => each.step === step)
  const covers = [...(round?.cover ?? [])]
  return {
    x: round?.x ?? [],
    y: round?.y ?? [],
    angle: round?.angle ?? [],
    size: covers.map((cover) => diameter * (0.4 + (0.3 * cover) / 255)),
    fill_color: covers.map((cover) => inks.fills[FIRST_SHADE + (cover >> 2)]),
    name: round?.names ?? [],
    chance: covers.map((cover) => (cover / 255).toFixed(2)),
  }
}

// A step is about the nodes that it occupies or, where it occupies none, those that it removes.
function actsAt(nodes, node, step) {
  if (nodes.barred && (nodes.barred[node] === step || nodes.excused[node] === step)) return true
  if (!nodes.removed || nodes.removed[node] !== step) return false
  return nodes.occupied[node] === step || !nodes.occupying[step]
}
