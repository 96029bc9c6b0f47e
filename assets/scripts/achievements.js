// What has been achieved in this browser, over all visits.

export const TICK = "M9.5 18 4 12.5l1.8-1.8 3.7 3.7 8.7-8.7L20 7.5z"

// Adds this visit's names to those stored under `key`, and returns them all.
export function remember(key, names) {
  const all = new Set([...stored(key), ...names])
  try {
    if (names.length) localStorage.setItem(key, JSON.stringify([...all]))
  } catch { /* storage is switched off or full, so they last for this visit only */ }
  return all
}

function stored(key) {
  try {
    const names = JSON.parse(localStorage.getItem(key))
    return Array.isArray(names) ? names : []
  } catch {
    return []
  }
}
