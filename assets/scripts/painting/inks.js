// The palette in the forms that painting needs.

export const UNOBSERVED = 0
export const OBSERVED = 1
export const OCCUPIED = 2
export const CORE = 3
export const FADED = 4
export const DIFFERENT = 5
const LOOKS = ["unobserved", "observed", "occupied", "core", "faded", "green"]
// Looks from here on are probabilities, one for eight values of a belief byte.
export const FIRST_SHADE = LOOKS.length
export const SHADES = 32

const channelsOf = (hex) => [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16))
const mixed = (from, to, share) => from.map((value, index) => Math.round(value + (to[index] - value) * share))

export const shadeOf = (belief) => FIRST_SHADE + (belief >> 3)

// Undecided, always, sometimes and never, on the scale of BP's probabilities.
export const ROLE_LOOKS = [UNOBSERVED, shadeOf(255), shadeOf(128), shadeOf(0)]

// Image data is red, green, blue, alpha in memory, which a little-endian word reads backwards.
export const packed = (red, green, blue, alpha) => ((alpha << 24) | (blue << 16) | (green << 8) | red) >>> 0

export function makeInks(colours, tints) {
  const channels = LOOKS.map((look) => channelsOf(colours[look]))
  const ramp = ["unlikely", "possible", "certain"].map((name) => channelsOf(colours[name]))
  for (let shade = 0; shade < SHADES; shade++) {
    const along = (2 * shade) / (SHADES - 1)
    const half = along < 1 ? 0 : 1
    channels.push(mixed(ramp[half], ramp[half + 1], along - half))
  }
  // After the tints comes their mean, for territories that are too small to be told apart.
  const evenTint = [0, 1, 2].map((channel) => tints.reduce((sum, tint) => sum + channelsOf(tint)[channel], 0) / tints.length)
  const clear = (hex) => packed(...channelsOf(hex), 0)
  return {
    ...colours,
    channels,
    tints,
    fills: channels.map((each) => `rgb(${each})`),
    tintPixels: Uint32Array.of(...tints.map(clear), packed(...evenTint, 0)),
    linkPixel: clear(colours.link),
    starPixel: clear(colours.star),
  }
}
