"""Draws from probability laws inside compiled code.

`law_table` packs laws into one array of three columns, and `draw` samples one of its rows. Row i
holds the kind of law i and its two parameters. For listed values these are the first and the
number of further rows, each holding a value, its cumulative probability and a guide: the row at
which the search starts for a uniform number in that share of (0, 1).
"""

import math
from collections.abc import Sequence

import numpy as np
from numba import njit

from tuner_models.arrays import Floats
from tuner_models.distributions.laws import Atoms, Gamma, Geometric, Law
from tuner_models.simulation.lanes import foreseeable
from tuner_models.simulation.streams import exponential, substream, uniform

_FIXED, _EXPONENTIAL, _GEOMETRIC, _LISTED, _GAMMA, _LOGNORMAL = range(6)


def law_table(laws: Sequence[Law]) -> Floats:
    heads: dict[int, tuple[float, float, float]] = {}
    lists, rows = [], len(laws)
    for law in laws:
        if id(law) in heads:
            continue
        if isinstance(law, Atoms) and len(law.values) > 1:
            lists.append(_listed(law, rows))
            heads[id(law)] = (_LISTED, rows, len(lists[-1]))
            rows += len(lists[-1])
        else:
            heads[id(law)] = _parameters(law)
    return np.concatenate([np.array([heads[id(law)] for law in laws], dtype=float), *lists])


def is_random(table: Floats) -> bool:
    return bool((table[:, 0] != _FIXED).any())


def _parameters(law: Law) -> tuple[float, float, float]:
    if isinstance(law, Atoms):
        return _FIXED, law.values[0], 0
    if isinstance(law, Geometric):
        return (_GEOMETRIC, -1 / math.log1p(-1 / law.mean), 0) if law.mean > 1 else (_FIXED, 1, 0)
    if isinstance(law, Gamma):
        return (_EXPONENTIAL, law.mean, 0) if law.cv == 1 else (_GAMMA, law.scale, law.shape)
    return _LOGNORMAL, law.mu, law.sigma


def _listed(law: Atoms, first: int) -> Floats:
    cumulative = np.cumsum(law.probabilities)
    cumulative /= cumulative[-1]
    count = len(cumulative)
    guide = first + np.searchsorted(cumulative, np.arange(count) / count)
    return np.column_stack([law.values, cumulative, guide])


@njit(cache=True, error_model="numpy", forceinline=True)
def draw(table: Floats, row: int, key: int, serial: int) -> float:
    """Number `serial` of the stream `key`, as a value of the law in `row`."""
    kind, first, second = table[row, 0], table[row, 1], table[row, 2]
    if kind == _FIXED:
        return first
    if kind <= _GEOMETRIC:
        return from_exponential(table, row, exponential(key, serial))
    if kind == _LISTED:
        level = uniform(key, serial)
        entry = int(table[int(first) + int(level * second), 2])
        while table[entry, 1] < level:
            entry += 1
        return table[entry, 0]
    if kind == _GAMMA:
        return first * _gamma(second, substream(key, serial))
    return math.exp(first + second * _normal(substream(key, serial), serial))


@njit(cache=True, forceinline=True)
def from_exponential(table: Floats, row: int, number: float) -> float:
    """What `draw` makes of an exponential number, for an exponential or a geometric row."""
    value = table[row, 1] * number
    return np.floor(value) + 1 if foreseeable(table[row, 0] == _GEOMETRIC) else value


@njit(cache=True)
def _normal(key: int, serial: int) -> float:
    """By Box and Muller's transform, from two consecutive numbers of the stream."""
    radius = math.sqrt(2 * exponential(key, serial))
    return radius * math.cos(math.pi * uniform(key, serial + 1))


@njit(cache=True, error_model="numpy")
def _gamma(shape: float, key: int) -> float:
    """With scale 1 (Marsaglia and Tsang, "A simple method for generating gamma variables")."""
    factor, serial = 1.0, 1
    if shape < 1:
        factor = math.exp(-exponential(key, serial - 1) / shape)
        shape += 1
    centre = shape - 1 / 3
    while True:
        normal = _normal(key, serial)
        root = 1 + normal / math.sqrt(9 * centre)
        cube, square, level = root * root * root, normal * normal, uniform(key, serial + 2)
        if root > 0 and (
            level < 1 - 0.0331 * square * square
            or math.log(level) < square / 2 + centre * (1 - cube + math.log(cube))
        ):
            return factor * centre * cube
        serial += 3
