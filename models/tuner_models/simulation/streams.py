"""Random numbers addressed by a stream and a serial number, so that designs can share them.

Number n of a stream is the same whenever and in whichever order it is asked for. The generator is
SplitMix64 (Steele, Lea and Flood, "Fast splittable pseudorandom number generators").
"""

import hashlib
import math

import numpy as np
from numba import njit

from tuner_models.arrays import Floats


def stream(seed: int, *purpose: str | int) -> int:
    """The key of the stream that serves one purpose under one seed."""
    digest = hashlib.blake2b(" ".join(map(str, (seed, *purpose))).encode(), digest_size=8)
    return int.from_bytes(digest.digest(), "little", signed=True)


@njit(cache=True)
def substream(key: int, serial: int) -> np.int64:
    """64 random bits, which can be the key of a further stream."""
    bits = np.uint64(key) + np.uint64(serial) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits ^ (bits >> np.uint64(31)))


@njit(cache=True)
def uniform(key: int, serial: int) -> float:
    """Strictly between 0 and 1."""
    return ((substream(key, serial) & (2**52 - 1)) + 0.5) * 2.0**-52


@njit(cache=True)
def exponential(key: int, serial: int) -> float:
    """With mean 1, and below 37."""
    return -math.log(uniform(key, serial))


def log_uniforms(key: int, first: int, count: int) -> Floats:
    """Minus the consecutive exponential numbers of a stream, far faster than one by one."""
    values = np.empty(count)
    _fill(key, first, values)
    return np.log(values, out=values)


@njit(cache=True)
def _fill(key: int, first: int, values: Floats) -> None:
    for place in range(len(values)):
        values[place] = uniform(key, first + place)
