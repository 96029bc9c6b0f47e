// Plays frames that the server makes on demand. It asks for a reel as the last runs out, and never for two at once.

// The next reel is asked for while so many frames are left. More would delay the effect of a slider.
const FRAMES_IN_HAND = 5

// Bokeh's arrays give all of themselves as a `subarray`, so they are sliced.
function framesOf(reel) {
  const bytes = reel.members.length / reel.sentences.length
  return reel.sentences.map((sentence, index) => ({
    reel,
    sentence,
    number: reel.first + index,
    share: reel.shares[index],
    members: reel.members.slice(index * bytes, (index + 1) * bytes),
    hops: reel.hops.slice(reel.hopEnds[index - 1] ?? 0, reel.hopEnds[index]),
  }))
}

export class ReelPlayer {
  // `show` is given each frame, and `changed` is called when a run starts or stops.
  constructor(model, {isInSight, show, changed}) {
    Object.assign(this, {model, isInSight, show, changed, run: null, press: 0, queue: [], shown: 0, animation: null})
    // A hidden browser tab gets no animation frames, in which it would notice.
    const hidden = () => document.hidden && this.pause()
    document.addEventListener("visibilitychange", hidden)
    model.on("remove", () => {
      document.removeEventListener("visibilitychange", hidden)
      cancelAnimationFrame(this.animation)
    })
  }

  start(run) {
    cancelAnimationFrame(this.animation)
    Object.assign(this, {run, press: this.press + 1, queue: [], due: 0})
    this.ask(true)
    this.changed()
    this.tick()
  }

  pause() {
    if (!this.run) return
    cancelAnimationFrame(this.animation)
    this.run = null
    this.model.send_msg({pausedAt: this.shown})
    this.changed()
  }

  take(reel) {
    if (!reel.sentences) return
    if (reel.press === null) {
      this.pause()
      this.display(framesOf(reel).at(-1))
    } else if (this.run && reel.press === this.press) {
      this.queue.push(...framesOf(reel))
      this.mayAsk = !reel.isLast
    }
  }

  ask(isStart) {
    this.mayAsk = false
    this.model.send_msg({run: this.run, press: this.press, isStart})
  }

  display(frame) {
    this.shown = frame.number
    this.show(frame)
  }

  tick() {
    if (!this.isInSight()) return this.pause()
    const now = performance.now()
    if (this.queue.length && now >= this.due) {
      const frame = this.queue.shift()
      const period = 1000 / frame.reel.pace
      this.due = Math.max(this.due, now - period) + period
      this.display(frame)
      if (frame.reel.isLast && !this.queue.length) return this.pause()
    }
    if (this.mayAsk && this.queue.length <= FRAMES_IN_HAND) this.ask(false)
    this.animation = requestAnimationFrame(() => this.tick())
  }
}
