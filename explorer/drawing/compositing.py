"""Kernels that turn counts into an image. A canvas holds bytes of red, green, blue and alpha, premultiplied."""

import numpy as np

from solvers.support.jit import inlined, kernel, vector_kernel


@vector_kernel
def spread(counts: np.ndarray, stamp: np.ndarray, sums: np.ndarray) -> None:
    """Add the square `stamp` to `sums` around each cell, as often as the cell counts. Both have channels last."""
    (height, width, depth), reach = sums.shape, len(stamp) // 2
    source, target = stamp.reshape(-1), sums.reshape(-1)
    for row in range(height):
        for column in range(width):
            if not counts[row, column]:
                continue
            count, first = np.float32(counts[row, column]), max(column - reach, 0)
            length = (min(column + reach + 1, width) - first) * depth
            for near in range(max(row - reach, 0), min(row + reach + 1, height)):
                # Unsigned indices spare the check for negative ones, which would keep the loop from being vectorised.
                start = np.uint64((near * width + first) * depth)
                offset = np.uint64(((near - row + reach) * len(stamp) + first - column + reach) * depth)
                for index in range(np.uint64(length)):
                    target[start + index] += count * source[offset + index]


@vector_kernel
def thicken(counts: np.ndarray, width: float, crossings: np.ndarray) -> None:
    """Widen lines of one cell to `width` cells, by a box filter of up to three. The outermost cells are left out."""
    side, scale = np.float32(max(width - 1, 0) / 2), np.float32(1 / max(width, 1))
    for row in range(counts.shape[0] - 2):
        for column in range(counts.shape[1] - 2):
            total = np.float32(0)
            for up in range(3):
                beside = np.float32(counts[row + up, column]) + np.float32(counts[row + up, column + 2])
                total += (np.float32(counts[row + up, column + 1]) + side * beside) * (
                    np.float32(1) if up == 1 else side
                )
            crossings[row + 1, column + 1] = scale * total


@kernel
def blend_mixture(sums: np.ndarray, entries_per_density: float, opacities: np.ndarray, canvas: np.ndarray) -> None:
    """Paint each cell's mean colour, with the opacity that the table gives for its density."""
    for row in range(canvas.shape[0]):
        for column in range(canvas.shape[1]):
            density = sums[row, column, 4]
            entry = int(density * entries_per_density)
            if entry > 0:
                share = opacities[min(entry, len(opacities)) - 1] / density
                red, green, blue = sums[row, column, 0], sums[row, column, 1], sums[row, column, 2]
                _over(canvas, row, column, share * red, share * green, share * blue, share * sums[row, column, 3])


@kernel
def blend_inks(alphas: np.ndarray, inks: np.ndarray, colours: np.ndarray, strength: float, canvas: np.ndarray) -> None:
    """Paint each cell in the colour of its ink. `alphas` and `inks` hold one byte for each cell."""
    for row in range(canvas.shape[0]):
        for column in range(canvas.shape[1]):
            place = row * canvas.shape[1] + column
            if alphas[place]:
                alpha, ink = strength / 255 * alphas[place], inks[place]
                red, green, blue = colours[ink, 0], colours[ink, 1], colours[ink, 2]
                _over(canvas, row, column, alpha * red, alpha * green, alpha * blue, alpha)


@inlined
def _over(canvas: np.ndarray, row: int, column: int, red: float, green: float, blue: float, alpha: float) -> None:
    canvas[row, column, 0] = int(red + (1 - alpha) * canvas[row, column, 0] + 0.5)
    canvas[row, column, 1] = int(green + (1 - alpha) * canvas[row, column, 1] + 0.5)
    canvas[row, column, 2] = int(blue + (1 - alpha) * canvas[row, column, 2] + 0.5)
    canvas[row, column, 3] = int(255 * alpha + (1 - alpha) * canvas[row, column, 3] + 0.5)
