// The parts above every chart.

import {element, iconButton} from "./dom.js"

export function keyEntry({label, mark, colour}) {
  return element("li", {}, element("i", {class: mark, style: `color: var(--${colour})`}), label)
}

export function csvButton(title, onclick) {
  const arrow = "M11 4h2v8.2l3.1-3.1 1.4 1.4L12 16l-5.5-5.5 1.4-1.4 3.1 3.1zM5 18h14v2H5z"
  return iconButton(`Download as CSV: ${title}`, arrow, onclick)
}
