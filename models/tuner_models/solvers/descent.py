"""What every walk that falls by at most `drop` levels a step has in common.

Mass is held in rows (rows, levels x phases). Ladder heights are held as (phases, drop x phases):
from a level and phase, the chance of first going below it at each of the `drop` levels beneath,
lowest first, in each phase.
"""

import numpy as np
from numba import njit

from tuner_models.arrays import Floats, Integers
from tuner_models.solvers.reduction import invert

#: From this many rows on, matrix products beat the plain loop.
MANY_ROWS = 8
#: A block of levels holds about this many states for the plain loop, and at least this many else.
_LOOP_BLOCK, _PRODUCT_BLOCK = 32, 64


@njit(cache=True, fastmath={"contract"})
def add_product(target: Floats, shares: Floats, rows: Floats, start: int) -> None:
    """target += shares @ rows[:, start:], four rows at a time to spare loads and stores."""
    fours = len(shares) // 4 * 4
    for row in range(0, fours, 4):
        a, b, c, d = shares[row], shares[row + 1], shares[row + 2], shares[row + 3]
        for column in range(np.uint64(len(target))):
            at = column + np.uint64(start)
            target[column] += (
                a * rows[row, at]
                + b * rows[row + 1, at]
                + c * rows[row + 2, at]
                + d * rows[row + 3, at]
            )
    for row in range(fours, len(shares)):
        share = shares[row]
        if share != 0.0:
            for column in range(np.uint64(len(target))):
                target[column] += share * rows[row, column + np.uint64(start)]


@njit(cache=True, fastmath={"contract"})
def descend(mass: Floats, heights: Floats) -> None:
    """Lets the mass above level `drop` fall to that level or below, in place.

    `heights[n]` serves level drop + 1 + n, and the last one all higher levels. Each level above
    `drop` is left holding the mass that passed through it as a new lowest level.
    """
    count, phases, width = heights.shape
    drop = width // phases
    for level in range(mass.shape[1] // phases - 1, drop, -1):
        at, own = level * phases, min(level - drop - 1, count - 1)
        # Unsigned indices in place of slices: this loop is short, and is run for every level.
        lowest = np.uint64(at - width)
        for row in range(len(mass)):
            for phase in range(phases):
                share = mass[row, at + phase]
                if share != 0.0:
                    for column in range(np.uint64(width)):
                        mass[row, lowest + np.uint64(column)] += share * heights[own, phase, column]


@njit(cache=True)
def first_falls(flow: Floats, stay: Floats, heights: Floats) -> None:
    """From one descended step at level `drop`: fills its visits there, and adds up its heights."""
    phases, width = heights.shape
    table = np.zeros((phases, 2 * phases + 1))
    for phase in range(phases):
        for column in range(width):
            table[phase, phases] += flow[phase, column]
        for column in range(phases):
            table[phase, column] = flow[phase, width + column]
    invert(table)
    for phase in range(phases):
        for column in range(phases):
            stay[phase, column] = table[phase, phases + 1 + column]
        add_product(heights[phase], stay[phase], flow, 0)


def fall(mass: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """As `descend`, by blocks of levels, for mass above `drop` and heights that suit every level.

    Returns the flow from level 0 on, in which each level of a block holds its own mass and what
    reached it from higher blocks; and where each state of a block lands beneath the block.
    """
    (phases, width), (rows, columns) = heights.shape, mass.shape
    size = max(width, _PRODUCT_BLOCK) if rows >= MANY_ROWS else max(_LOOP_BLOCK, phases)
    size -= size % phases
    low = width + phases
    flow = np.empty((rows, low + columns + -columns % size))
    flow[:, :low], flow[:, low : low + columns], flow[:, low + columns :] = 0.0, mass, 0.0
    falls = _landings(heights, size)
    if rows < MANY_ROWS:
        _fall(flow, falls)
    else:
        # Rows often grow longer from first to last, and those that have not begun are left out.
        reached = np.maximum.accumulate(_lengths(flow))
        for at in range(flow.shape[1] - size, width, -size):
            begun = flow[reached.searchsorted(at, "right") :]
            begun[:, at - width : at] += begun[:, at : at + size] @ falls
    return flow, falls


@njit(cache=True)
def _lengths(flow: Floats) -> Integers:
    """Of each row, without the zeros at its end."""
    lengths = np.empty(len(flow), dtype=np.int64)
    for row in range(len(flow)):
        length = flow.shape[1]
        while length and flow[row, np.uint64(length - 1)] == 0:
            length -= 1
        lengths[row] = length
    return lengths


@njit(cache=True)
def _fall(flow: Floats, falls: Floats) -> None:
    size, width = falls.shape
    for row in range(len(flow)):
        for at in range(flow.shape[1] - size, width, -size):
            add_product(flow[row, at - width : at], flow[row, at : at + size], falls, 0)


@njit(cache=True)
def _landings(heights: Floats, states: int) -> Floats:
    """Where mass from each of the first states above a floor first gets to or below it."""
    # From one level higher the walk lands one level higher; if above the floor, it falls again.
    phases, width = heights.shape
    result = np.zeros((states, width))
    for state in range(states):
        if state < phases:
            for column in range(width):
                result[state, column] = heights[state, column]
        else:
            before, row = result[state - phases], result[state, phases:]
            for column in range(len(row)):
                row[column] = before[column]
            add_product(result[state], before[width - phases :], heights, 0)
    return result
