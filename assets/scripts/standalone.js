// Runs the page's components in an exported file, standing in for the little that they need of Panel.

import {render as canvas} from "./canvas.js"
import {render as counters} from "./counters.js"
import {element} from "./dom.js"
import {render as legend} from "./legend.js"
import {render as player} from "./player.js"

const unpack = (key, value) =>
  value?.typedArray ? new window[value.typedArray](Uint8Array.from(atob(value.bytes), (sign) => sign.charCodeAt(0)).buffer) : value

const run = JSON.parse(document.getElementById("run").textContent, unpack)
const ignore = () => {}
const model = {...run, clock: "run", stale: false, focuses: [], steps: [], on: ignore, send_msg: ignore}
for (const [name, render] of Object.entries({canvas, legend, counters, player})) {
  document.getElementById(name).attachShadow({mode: "open"}).append(element("style", {}, run.styles[name]), render({model}))
}
