// HTML that the server wrote, with all that came from a user escaped.

import {track} from "./dom.js"

export function render({model, el}) {
  track(model, "object", () => {
    el.innerHTML = model.object
  })
}
