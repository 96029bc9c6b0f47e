"""A SplitMix64 stream that kernels take as an argument.

It is independent of threads and of NumPy's version, so a seed means the same network and set everywhere.
"""

import hashlib

import numpy as np

from solvers.support.jit import kernel, wrapping_kernel


def stream(seed: int, purpose: str) -> np.ndarray:
    """Return a stream's state. Streams with one seed and different purposes are unrelated."""
    digest = hashlib.sha256(f"{purpose}:{seed}".encode()).digest()
    return np.array([int.from_bytes(digest[:8], "little")], dtype=np.uint64)


def most_probable(probabilities: np.ndarray, count: int, random: np.ndarray) -> np.ndarray:
    """The positions of the `count` largest values, largest first, with ties in random order."""
    contenders = np.flatnonzero(probabilities >= np.partition(probabilities, -count)[-count])
    lots = np.empty(len(contenders))
    fill_uniform(random, lots)
    return contenders[np.lexsort((lots, -probabilities[contenders]))[:count]]


@wrapping_kernel
def uniform(random: np.ndarray) -> float:
    """Draw from [0, 1)."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@kernel
def below(random: np.ndarray, count: int) -> int:
    """Draw one of 0 … count − 1."""
    return int(uniform(random) * count)


@kernel
def shuffle(random: np.ndarray, values: np.ndarray) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = below(random, last + 1)
        values[last], values[other] = values[other], values[last]


@kernel
def fill_uniform(random: np.ndarray, values: np.ndarray) -> None:
    for index in range(len(values)):
        values[index] = uniform(random)
