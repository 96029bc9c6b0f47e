// Runs the page's components in an exported file, standing in for the little that they need of Panel.

const unpack = (key, value) =>
  value?.typedArray ? new window[value.typedArray](Uint8Array.from(atob(value.bytes), (sign) => sign.charCodeAt(0)).buffer) : value
const run = JSON.parse(document.getElementById("run").textContent, unpack)
const holder = document.createElement("div")
document.getElementById("canvas").append(holder)
const [figure] = await Bokeh.embed.embed_item(run.plot, holder)
const ignore = () => {}
const model = {...run, plot: figure.model, clock: "run", stale: false, marks: [], steps: [], on: ignore, send_msg: ignore, get_child: () => holder}

for (const [name, load] of Object.entries(PARTS)) {
  const style = Object.assign(document.createElement("style"), {textContent: run.styles[name]})
  const content = load()({model, view: {invalidate_layout: () => figure.invalidate_layout()}})
  document.getElementById(name).attachShadow({mode: "open"}).append(style, content)
}
