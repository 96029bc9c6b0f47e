// Where a scene's glyphs and links lie on the screen, and how large they are. None of it depends on the step.

import STYLE from "../../picture_style.json" with {type: "json"}

// `gliding` holds the screen positions that the nodes come from, and the share of the way that they have made.
export function arrange(scene, nodes, links, camera, magnification, gliding = null) {
  const count = nodes.x.length
  const [x, y, shown] = [new Float32Array(count), new Float32Array(count), []]
  const [width, height] = camera.size
  for (let node = 0; node < count; node++) {
    const place = camera.toScreen(nodes.x[node], nodes.y[node])
    x[node] = gliding ? gliding.x[node] + (place[0] - gliding.x[node]) * gliding.share : place[0]
    y[node] = gliding ? gliding.y[node] + (place[1] - gliding.y[node]) * gliding.share : place[1]
    const margin = STYLE.node.most_radius / 2
    if (x[node] > -margin && x[node] < width + margin && y[node] > -margin && y[node] < height + margin) shown.push(node)
  }
  const isOnRaster = nodes === scene.nodes && Boolean(scene.cells)
  const extent = (low, high, most) => Math.min(Math.max((high - low) / camera.pixel, most / 3), most)
  const area = extent(...scene.bounds.slice(0, 2), width) * extent(...scene.bounds.slice(2), height)
  const spacing = Math.sqrt(area / Math.max(isOnRaster ? scene.inView : shown.length, 1))
  // Where nodes lie in clumps, their links tell better than the area how much room they have.
  const roomy = Math.min(STYLE.unit.per_spacing * spacing, (STYLE.unit.per_link_length * scene.linkLength) / camera.pixel)
  const unit = Math.min(Math.max(roomy, isOnRaster ? STYLE.unit.least_in_crowd : STYLE.unit.least), STYLE.unit.most * magnification)
  const rooms = nodes.rooms.map((room) => room / camera.pixel)
  const radii = (weights) => weights.map((weight, node) => {
    const least = STYLE.node.least_radius_in_crowd * (nodes.featured?.[node] ? 2 : nodes.spotlit[node] || isOnRaster ? 1 : 0)
    return Math.min(Math.max(unit * weight, least), STYLE.node.most_radius * magnification, rooms[node])
  })
  const [plain, grown] = [radii(nodes.plain), radii(nodes.grown)]
  // Where there is room, a node that shows its probability is large enough to hold the number.
  const isRoomy = unit >= STYLE.percent.least_unit && Number.isFinite(rooms[0])
  const leastBelieved = isRoomy && nodes.beliefs.length && !nodes.roles ? STYLE.percent.radius * magnification : 0
  const believed = (radius, node) => Math.min(Math.max(radius, leastBelieved) * (1 + STYLE.percent.growth), rooms[node])
  const largest = plain.map((radius, node) => Math.max(leastBelieved ? believed(radius, node) : radius, grown[node]))
  return {nodes, x, y, shown, unit, leastBelieved, plain, grown, largest, rooms, size: camera.size, ...linksOn(links, x, y, camera, gliding)}
}

function linksOn({pairs, ends, gone = [], ways}, x, y, camera, gliding) {
  const [width, height] = camera.size
  const [segments, goneAt, arrows] = [[], [], []]
  let ink = 0
  for (let link = 0; link < gone.length && (pairs || !gliding); link++) {
    const [one, other] = pairs ? [pairs[2 * link], pairs[2 * link + 1]] : []
    const segment = pairs
      ? [x[one], y[one], x[other], y[other]]
      : [...camera.toScreen(ends[4 * link], ends[4 * link + 1]), ...camera.toScreen(ends[4 * link + 2], ends[4 * link + 3])]
    const [x0, y0, x1, y1] = segment
    if (Math.max(x0, x1) < 0 || Math.min(x0, x1) > width || Math.max(y0, y1) < 0 || Math.min(y0, y1) > height) continue
    segments.push(segment)
    goneAt.push(gone[link])
    if (ways?.[link] & 1) arrows.push([x0, y0, x1, y1, one, other])
    if (ways?.[link] & 2) arrows.push([x1, y1, x0, y0, other, one])
    ink += Math.min(Math.hypot(x1 - x0, y1 - y0), width)
  }
  return {segments, goneAt, arrows, coverage: ink / (width * height)}
}

export function nodeAt({x, y, shown, largest}, [across, down], slack) {
  let [found, nearest] = [null, slack]
  for (const node of shown) {
    const distance = Math.hypot(x[node] - across, y[node] - down) - largest[node]
    if (distance < nearest) [found, nearest] = [node, distance]
  }
  return found
}
