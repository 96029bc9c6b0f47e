"""Measures how a canvas changes when Datashader's image replaces the cells."""

import numpy as np

BLOCK = 16
"""The side, in CSS pixels, of the squares whose mean colours are compared."""

# Leaves the step and returns to it, which drops the image. Gives the squares' colours without it and then with it.
_BOTH_TONES = """async (frame, [slider, block]) => {
    const tones = () => {
        const canvas = frame.querySelector("canvas")
        const {width, height} = canvas
        const context = new OffscreenCanvas(width, height).getContext("2d")
        context.fillStyle = getComputedStyle(frame).getPropertyValue("--paper")
        context.fillRect(0, 0, width, height)
        context.drawImage(canvas, 0, 0)
        const [{data}, side] = [context.getImageData(0, 0, width, height), block * devicePixelRatio]
        const [columns, rows] = [width, height].map((length) => Math.floor(length / side))
        const area = side * side
        const means = new Array(3 * columns * rows).fill(0)
        for (let y = 0; y < rows * side; y++) for (let x = 0; x < columns * side; x++) {
            const square = Math.floor(y / side) * columns + Math.floor(x / side)
            for (let each = 0; each < 3; each++) means[3 * square + each] += data[4 * (y * width + x) + each] / area
        }
        return means
    }
    const step = Number(slider.value)
    for (const value of [step ? step - 1 : 1, step]) {
        slider.value = value
        slider.dispatchEvent(new Event("input"))
        frame.layers()
    }
    const [state, moving] = [frame.dataset.shading, tones()]
    while (frame.dataset.shading !== "shown") await new Promise(requestAnimationFrame)
    return [state, moving, tones()]
}"""


def tone_changes(picture, slider):
    """For each square that is not blank, the change in its luma, from 0 to 255."""
    state, *tones = picture.evaluate(_BOTH_TONES, [slider.element_handle(), BLOCK])
    assert state == "none"
    moving, resting = (np.reshape(each, (-1, 3)) @ [0.299, 0.587, 0.114] for each in tones)
    return (resting - moving)[np.abs(moving - moving[0]) + np.abs(resting - resting[0]) > 2]
