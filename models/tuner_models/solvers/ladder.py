"""An unbounded walk that falls by `drop` and rises by a count, solved by its ladder heights."""

from functools import cached_property

import numpy as np
from numba import njit

from tuner_models.arrays import Floats
from tuner_models.solvers.descent import descend, fall
from tuner_models.solvers.heights import ladder_heights
from tuner_models.solvers.reduction import RESTART, fundamental
from tuner_models.solvers.series import by_term, renewal, resized, side_by_side, tail_sums


class Ladder:
    """Above level `drop` the walk moves by k - drop with the chance `counts[k]`, drifting down.

    The levels 0 to `drop` are the caller's. Level drop + r is called the excess r. `shares` is the
    steady state of the phases, and `drift` the mean fall of a step in it, which the caller knows
    more accurately than the counts tell.
    """

    def __init__(self, counts: Floats, drop: int, shares: Floats, drift: float) -> None:
        self.drop, self.phases = drop, counts.shape[1]
        self._steps = steps = side_by_side(resized(counts, max(len(counts), drop + 1)))
        self._heights, self.residual = ladder_heights(steps, drop)
        low = (drop + 1) * self.phases
        # A step and the falls that follow it may make a new lowest level r above its start.
        landed, (higher, self._rise, self._rise_squared) = _fold(steps[:, low:], self._heights)
        level = (steps[:, :low] + landed)[:, -self.phases :]
        self._visits = _total_visits(level + higher, self._heights, shares, drift)
        self.nbytes = 2 * steps.nbytes + self._heights.nbytes

    def fold(self, mass: Floats) -> Floats:
        """For rows of mass at the excess 1, 2, ...: where it lands among the levels 0 to `drop`.

        Three more blocks of columns hold the sums of 1, r and r^2 over its steps from excess r.
        """
        landed, (flow, first, second) = _fold(mass, self._heights)
        rise, rise_squared = self._rise, self._rise_squared
        steps = flow @ self._visits
        excess = (first + steps @ rise) @ self._visits
        squares = (second + 2 * excess @ rise + steps @ rise_squared) @ self._visits
        return np.concatenate([landed, steps, excess, squares], axis=1)

    def visits(self, mass: Floats, levels: int) -> tuple[Floats, Floats]:
        """Steps from the excess 1 to `levels` by phase, and from all higher ones, for one row."""
        low = np.zeros((self.drop + 1) * self.phases)
        flow = self._descended(np.append(low, mass)[None])[0, len(low) :]
        flow = flow.reshape(-1, 1, self.phases)
        rises, stay = self._rises
        visits = renewal(flow, rises, stay, levels)[:, 0]
        past = tail_sums(rises)[1 : levels + 1]
        onward = flow[levels:].sum(axis=(0, 1)) + np.tensordot(visits[::-1][: len(past)], past, 2)
        return visits, onward @ self._visits

    @cached_property
    def _rises(self) -> tuple[Floats, Floats]:
        """The chances of a new lowest level 0, 1, ... above the start; and the steps from there."""
        flow = by_term(self._descended(self._steps), self.phases)
        rises = np.ascontiguousarray(flow[self.drop :])
        return rises, fundamental(rises[0], flow[: self.drop].sum(axis=(0, 2)))

    def _descended(self, mass: Floats) -> Floats:
        mass = mass.copy()
        descend(mass, self._heights[None])
        return mass


def _total_visits(rises: Floats, heights: Floats, shares: Floats, drift: float) -> Floats:
    """The inverse of 1 - rises, which is nearly singular when the drift is small.

    By Wald's identity, shares (1 - rises) is the drift over the mean ladder height, spread as the
    phases of the ladder are. Those are the exits of the walk reversed in time.
    """
    by_height = by_term(heights, len(shares))
    falls = np.arange(len(by_height), 0, -1) @ by_height.sum(axis=2)
    limit = fundamental(by_height.sum(axis=0), np.full(len(shares), RESTART)) * RESTART
    exits = drift * (shares @ limit) / (limit @ falls)
    backwards = fundamental(rises.T * shares / shares[:, None], exits / shares)
    return backwards.T * shares / shares[:, None]


def _fold(mass: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Where the mass lands, and the sums of 1, r and r^2 over its new lowest levels r."""
    (phases, width), rows = heights.shape, len(mass)
    flow, falls = fall(mass, heights)
    blocks = flow[:, width + phases :].reshape(rows, -1, len(falls))
    powers, within = _sums_by_block(falls, phases, blocks.shape[1])
    sums = (powers @ blocks).reshape(rows, -1) @ within
    return flow[:, : width + phases], sums.reshape(rows, 3, phases).swapaxes(0, 1)


@njit(cache=True)
def _sums_by_block(falls: Floats, phases: int, blocks: int) -> tuple[Floats, Floats]:
    """Splits r into the excess b of a block's lowest level, and the height v within the block.

    Returns 1, b and b^2 by block; and for each of them and each state of a block, its factor in
    the sums of 1, r and r^2, by phase, over the new lowest levels within the block.
    """
    size, width = falls.shape
    powers, within = np.ones((3, blocks)), np.zeros((3 * size, 3 * phases))
    for block in range(blocks):
        powers[1, block] = lowest = 1.0 + block * (size // phases)
        powers[2, block] = lowest * lowest
    for start in range(phases):
        for end in range(phases):
            count, first, second = 1.0 * (start == end), 0.0, 0.0
            for state in range(start, size, phases):
                within[state, end], within[state, phases + end] = count, first
                within[state, 2 * phases + end] = second
                within[size + state, phases + end] = count
                within[size + state, 2 * phases + end] = 2 * first
                within[2 * size + state, 2 * phases + end] = count
                second += count + 2 * first
                first += count
                count += falls[state, width - phases + end]
    return powers, within
