// Loading the page's libraries takes most of a browser test. This keeps them, and drops all else of a tab.

const sockets = []

window.WebSocket = class extends WebSocket {
  constructor(...settings) {
    super(...settings)
    sockets.push(this)
  }
}

// Ends the session, as closing the tab would.
window.leaveSession = () => {
  for (const socket of sockets.splice(0)) {
    socket.onclose = socket.onmessage = null
    socket.send = () => {} // its timers may still fire, which a closed tab's would not
    socket.close(1000)
  }
  for (const view of Bokeh.index.roots) view.remove()
  Bokeh.documents.length = 0
  for (const root of document.querySelectorAll("[data-root-id]")) root.remove()
  delete window.domsetChannels
  localStorage.clear()
}

// Starts a new session on the server, and shows it.
window.openSession = async (url) => {
  history.replaceState(null, "", url)
  const text = await (await fetch(url)).text()
  document.body.append(...new DOMParser().parseFromString(text, "text/html").querySelectorAll("[data-root-id]"))
  await Bokeh.embed.embed_items({}, JSON.parse(text.match(/render_items = (\[.*\]);/)[1]))
}
