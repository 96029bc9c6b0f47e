// The latest uploads stay in the browser's database, so that they outlive a reload. The server stores none.
// So do the fields that an address lacks, under keys that begin with "rest-".

import {fileSender} from "../pieces.js"

const MOST_KEPT = {upload: 8, rest: 100}
const MILLISECONDS_KEPT = 7 * 24 * 3600 * 1000

const outcomeOf = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result)
  request.onerror = () => reject(request.error)
})

// Runs `use` on the store, drops what is old, and waits until all is written.
async function withUploads(use) {
  const opening = indexedDB.open("domset", 1)
  opening.onupgradeneeded = () => opening.result.createObjectStore("uploads", {keyPath: "key"})
  const database = await outcomeOf(opening)
  try {
    const uploads = database.transaction("uploads", "readwrite").objectStore("uploads")
    const written = new Promise((resolve) => {
      uploads.transaction.oncomplete = uploads.transaction.onabort = resolve
    })
    const outcome = await use(uploads)
    const newestFirst = (await outcomeOf(uploads.getAll())).toSorted((one, other) => other.usedAt - one.usedAt)
    const room = {...MOST_KEPT}
    for (const {key, usedAt} of newestFirst) {
      if (room[key.startsWith("rest-") ? "rest" : "upload"]-- <= 0 || Date.now() - usedAt > MILLISECONDS_KEPT) uploads.delete(key)
    }
    await written
    if (uploads.transaction.error) throw uploads.transaction.error
    return outcome
  } finally {
    database.close()
  }
}

export const keepUpload = (key, content) => withUploads((uploads) => outcomeOf(uploads.put({key, content, usedAt: Date.now()})))

// Sends an upload back when the server asks for it, or says that it is lost.
export function serveUploads(model) {
  const send = fileSender(model, () => {})
  model.on("msg:custom", async ({fetch: key}) => {
    if (!key) return
    const kept = await withUploads(async (uploads) => {
      const found = await outcomeOf(uploads.get(key))
      if (found) uploads.put({...found, usedAt: Date.now()})
      return found
    }).catch(() => null)
    if (kept) send(kept.content, key)
    else model.send_msg({lost: key})
  })
  // Old ones also go when nothing new is uploaded.
  indexedDB.databases?.().then((all) => all.some(({name}) => name === "domset") && withUploads(() => {})).catch(() => {})
}
