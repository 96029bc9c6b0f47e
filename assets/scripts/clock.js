// Named channels through which the components of a page follow each other without the server.

export function channel(name, initial) {
  const channels = (window.domsetChannels ??= new Map())
  if (!channels.has(name)) channels.set(name, {...initial, listeners: new Set()})
  return channels.get(name)
}

export function announce(shared, changes) {
  Object.assign(shared, changes)
  for (const listener of shared.listeners) listener()
}

export function listen(model, shared, listener) {
  shared.listeners.add(listener)
  model.on("remove", () => shared.listeners.delete(listener))
}

// A clock holds a run's story and the step on show. `isMoved` says that the user chose that step, and not the server.
export const clockOf = (model) => channel(`clock ${model.clock}`, {story: null, step: 0})

// Whatever takes the view out of the page calls `holdStill` first. Players then pause, and the address catches up.
export const holdStill = () => window.dispatchEvent(new Event("domset-hold"))

export function onHold(model, listener) {
  window.addEventListener("domset-hold", listener)
  model.on("remove", () => window.removeEventListener("domset-hold", listener))
}

export function followClock(model, update) {
  const clock = clockOf(model)
  const listener = () => clock.story && update(clock.story, clock.step)
  listen(model, clock, listener)
  listener()
}
