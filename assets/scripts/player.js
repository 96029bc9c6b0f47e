// Play, pause, step, scrub and speed, with the sentence of the step.

import {announce, clockOf, followClock, onHold} from "./clock.js"
import {element, icon, iconButton, setText, track} from "./dom.js"
import {ruleList} from "./rules.js"
import {followShortcuts} from "./shortcuts.js"

const ICONS = {
  first: "M6 6h2v12H6zM18 6v12l-9-6z",
  back: "M15.4 7.4 14 6l-6 6 6 6 1.4-1.4-4.6-4.6z",
  forward: "M8.6 7.4 10 6l6 6-6 6-1.4-1.4 4.6-4.6z",
  last: "M16 6h2v12h-2zM6 6v12l9-6z",
  play: "M8 5v14l11-7z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
}
const SPEEDS = [0.25, 0.5, 1, 2, 4, 16]
const LEAST_LONG_SENTENCE = 60
// At normal speed a short run leaves time to read each sentence, and a long one takes this long in all.
const SECONDS_PER_STEP = 1.1
const SECONDS_PER_RUN = 20
// A step is seen to happen within this time. Quicker steps just appear, as do those that are scrubbed to.
const LONGEST_TRANSITION = 0.85
const SHORTEST_TRANSITION = 0.2

const NOT_READY = "There is nothing to play until the run is ready."

// The box around the player whose parts of the class "ending" are to show only at the last step, if any.
const replayAround = (view) => view && (view.el.classList.contains("replay") ? view.el : replayAround(view.parent))

export function render({model, view}) {
  const clock = clockOf(model)
  const lastStep = () => (clock.story ? clock.story.sentences.length - 1 : 0)
  let animation = null
  // A story with a pace of its own is a film. Where the server has put its cursor, Play starts it over.
  let isCued = false
  // Pictures wait with their final image until the player has stopped and the hand has left the slider.
  clock.isMoving = () => animation !== null || scrubber.matches(":active")

  const play = element("button", {type: "button", class: "primary", onclick: toggle})
  const scrubber = element("input", {
    type: "range", "data-scrubber": "", min: 0, max: 0, value: 0, "aria-label": "Step",
    oninput: () => { const step = Number(scrubber.value); stop(); show(step) },
    onchange: rest,
  })
  const position = element("span", {class: "position"})
  const speed = element("select", {"aria-label": "Speed", title: "Speed"},
    ...SPEEDS.map((factor) => element("option", {value: factor}, `${factor}×`)))
  speed.value = "1"
  const words = element("span", {style: "display: block"})
  const sentence = element("p", {role: "status"}, words)
  // Its box has a fixed height, so a long sentence gets smaller letters.
  function fitSentence() {
    Object.assign(words.style, {fontSize: "", lineHeight: ""})
    if (words.textContent.length < LEAST_LONG_SENTENCE) return
    for (let size = 1; size > 0.7 && sentence.scrollHeight > sentence.clientHeight; size -= 0.07) {
      Object.assign(words.style, {fontSize: `${size}em`, lineHeight: 1.15})
    }
  }
  const resizing = new ResizeObserver(fitSentence)
  resizing.observe(sentence)
  model.on("remove", () => resizing.disconnect())
  const action = element("button", {type: "button", class: "plain action", hidden: "", onclick: () => {
    stop()
    model.send_msg({step: clock.step, telling: clock.story.telling})
  }})

  function show(step, seconds = 0) {
    isCued = false
    announce(clock, {step: Math.max(0, Math.min(step, lastStep())), seconds, isMoved: true})
  }

  function rest() {
    model.step = clock.step
  }

  function jump(step, seconds = 0) {
    stop()
    show(step, seconds)
    rest()
  }

  function label(playing) {
    play.replaceChildren(icon(playing ? ICONS.pause : ICONS.play), playing ? "Pause" : "Play")
    // A screen reader cannot keep up with a running animation.
    sentence.setAttribute("aria-live", playing ? "off" : "polite")
  }

  function stop() {
    cancelAnimationFrame(animation)
    animation = null
    label(false)
  }

  function toggle() {
    if (animation !== null) return jump(clock.step)
    if (clock.step >= lastStep() || isCued) show(0)
    let reached = clock.step
    let before = performance.now()
    const tick = () => {
      const now = performance.now()
      const pace = (clock.story.pace ?? Math.max(1 / SECONDS_PER_STEP, lastStep() / SECONDS_PER_RUN)) * Number(speed.value)
      reached += (Math.min(now - before, 250) / 1000) * pace
      before = now
      const seconds = 0.8 / pace < SHORTEST_TRANSITION ? 0 : Math.min(0.8 / pace, LONGEST_TRANSITION / Math.min(speed.value, 1))
      if (reached >= lastStep()) return jump(lastStep(), seconds)
      if (Math.floor(reached) !== clock.step) show(Math.floor(reached), seconds)
      animation = requestAnimationFrame(tick)
    }
    animation = requestAnimationFrame(tick)
    label(true)
  }

  followClock(model, (story, step) => {
    scrubber.max = lastStep()
    scrubber.value = step
    setText(position, `${step} / ${lastStep()}`)
    position.hidden = Boolean(story.pace)
    words.replaceChildren(story.pace ? "" : element("b", {}, `Step ${step}: `), story.sentences[step])
    fitSentence()
    replayAround(view)?.setAttribute("data-replay", step < lastStep() || story.sweepNumbers ? "under-way" : "over")
    action.hidden = !story.action
    setText(action, story.action ?? "")
    // Only such a story has pictures that depend on it.
    if (story.action && model.is_at_end !== (step === lastStep())) model.is_at_end = step === lastStep()
  })
  track(model, "story", () => {
    stop()
    const story = JSON.parse(model.story)
    play.disabled = !story.sentences
    play.title = play.disabled ? NOT_READY : ""
    if (story.sentences) announce(clock, {story, step: story.openingStep, seconds: 0, isMoved: false})
    else words.replaceChildren(NOT_READY)
    isCued = Boolean(story.pace) && !story.sweepNumbers
  })

  followShortcuts(model, play, () => clock.story, {" ": toggle, ArrowLeft: () => jump(clock.step - 1), ArrowRight: () => jump(clock.step + 1, LONGEST_TRANSITION)})
  onHold(model, () => animation !== null && jump(clock.step))
  model.on("remove", stop)

  const buttons = element("div", {class: "buttons"},
    iconButton("First step", ICONS.first, () => jump(0)),
    iconButton("Previous step", ICONS.back, () => jump(clock.step - 1)),
    play,
    iconButton("Next step", ICONS.forward, () => jump(clock.step + 1, LONGEST_TRANSITION)),
    iconButton("Last step", ICONS.last, () => jump(lastStep())))
  const rules = ruleList(model)
  const timing = element("div", {class: "timing"}, scrubber, position, speed, action, rules.button)
  const controls = element("div", {class: "controls"}, element("div", {class: "transport"}, buttons, timing), sentence)
  return element("div", {class: "player", "data-works-offline": ""}, controls, rules.list)
}
