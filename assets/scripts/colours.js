// From a scene's times to the look of each node at one step.

const [UNOBSERVED, OBSERVED, SETTLED, OCCUPIED, CORE, FADED, DIFFERENT] = [0, 1, 2, 3, 4, 5, 6]
// Looks from here on are probabilities, one per four values of a belief byte.
const FIRST_SHADE = 16
const SHADES = 64

const channelsOf = (hex) => [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16))
const mixed = (from, to, share) => from.map((value, index) => Math.round(value + (to[index] - value) * share))
// Image data is red, green, blue, alpha in memory, which a little-endian word reads backwards.
const packed = ([red, green, blue], alpha) => ((alpha << 24) | (blue << 16) | (green << 8) | red) >>> 0

function makeInks(colours, looks) {
  const table = Array.from({length: FIRST_SHADE}, (_, look) => channelsOf(colours[looks[look] ?? "faded"]))
  const ramp = ["unlikely", "possible", "certain"].map((name) => channelsOf(colours[name]))
  for (let shade = 0; shade < SHADES; shade++) {
    const along = (2 * shade) / (SHADES - 1)
    const half = along < 1 ? 0 : 1
    table.push(mixed(ramp[half], ramp[half + 1], along - half))
  }
  // Bokeh takes 0xRRGGBBAA, and would parse a colour's text anew for every node.
  const number = ([red, green, blue]) => packed([255, blue, green], red)
  return {
    colours,
    fills: table.map(number),
    edges: table.map((channels) => number(mixed(channels, channelsOf(colours.ink), 0.25))),
    pixels: Uint32Array.from(table, (channels) => packed(channels, 255)),
  }
}

// The probabilities of the latest round that the scene holds for this step, or null.
function beliefsAt(tracks, step) {
  const round = (tracks.beliefSteps ?? []).findLastIndex((each) => each <= step)
  const count = tracks.occupied?.length
  return round < 0 ? null : tracks.beliefs.subarray(round * count, (round + 1) * count)
}

function looksAt(tracks, step) {
  if (tracks.looks) return tracks.looks
  const {occupied, observed, removed, excused, shared} = tracks
  const looks = (tracks.scratch ??= new Uint8Array(occupied.length))
  const beliefs = beliefsAt(tracks, step)
  const waiting = step >= tracks.coreStep ? CORE : UNOBSERVED
  for (let node = 0; node < looks.length; node++) {
    if (occupied[node] <= step) looks[node] = shared && !shared[node] ? DIFFERENT : OCCUPIED
    else if (observed[node] <= step && removed[node] <= step) looks[node] = SETTLED
    else if (beliefs) looks[node] = FIRST_SHADE + (beliefs[node] >> 2)
    else if (observed[node] <= step) looks[node] = OBSERVED
    else looks[node] = excused && excused[node] <= step ? UNOBSERVED : waiting
  }
  return looks
}
