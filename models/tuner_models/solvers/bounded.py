"""A walk that falls by `drop` and rises by a count up to a ceiling, by banded state reduction.

Levels are censored from the top down, which gives each its own ladder heights. Only those are
kept, so memory grows with levels x drop however far the counts reach.
"""

import numpy as np
from numba import njit

from tuner_models.arrays import Floats
from tuner_models.solvers.descent import add_product, descend, first_falls
from tuner_models.solvers.limits import MAX_WORK, check_size
from tuner_models.solvers.reduction import RESTART
from tuner_models.solvers.series import capped, side_by_side, tail_sums

#: Far below the ceiling the heights no longer depend on the level, to this relative difference.
_ALIKE = 4e-15
_NEGLIGIBLE = 1e-200


class BoundedWalk:
    """From level drop + r, for the excess r = 1 to `levels`, the walk goes to min(r + k, ceiling).

    k has the chance `counts[k]`, and the drift may have either sign. The levels 0 to `drop` are
    the caller's.
    """

    residual = 0.0

    def __init__(self, counts: Floats, drop: int, ceiling: int, levels: int) -> None:
        self.drop, self.phases, self.levels = drop, counts.shape[1], levels
        counts, width = capped(counts, ceiling), drop * self.phases
        falls = min(max(len(counts) - drop, 1), (ceiling + 1) // 2)
        per_level = 2.0 * falls * self.phases**2 * (width + 20)
        entries = levels * self.phases * (width + self.phases)
        check_size("the chain of the buffer", entries, 2.0 * levels * counts.size)
        steps, tails = (side_by_side(each).copy() for each in (counts, tail_sums(counts)))
        self._heights = np.zeros((levels + 1, self.phases, width))
        self._stays = np.zeros((levels, self.phases, self.phases))
        self._walk = steps, tails, ceiling, self._heights, self._stays
        # A chain that is too long gets a short while in which to stop depending on the level.
        lowest = 0 if levels * per_level < MAX_WORK else levels - int(MAX_WORK / per_level / 20)
        self._alike = alike = _reduce(*self._walk, lowest)
        if alike:
            self._heights[:alike], self._stays[:alike] = self._heights[alike], self._stays[alike]
        else:
            check_size("the chain of the buffer", work=levels * per_level)
        self.nbytes = self._heights.nbytes + self._stays.nbytes + 2 * steps.nbytes

    def fold(self, mass: Floats) -> Floats:
        """For rows of mass at the excess 1, 2, ...: where it lands among the levels 0 to `drop`."""
        return self._descended(mass, mass.shape[1])[:, : (self.drop + 1) * self.phases]

    def visits(self, mass: Floats) -> tuple[Floats, Floats]:
        """Steps from each excess, as (rows, levels, phases), each row times a factor; the factors.

        Under overload the steps outgrow floating point, hence the factor, which may round to 0.
        """
        flow = self._descended(mass, self.levels * self.phases)
        flow = flow[:, (self.drop + 1) * self.phases :].copy()
        logs = np.zeros((len(mass), self.levels + 1))
        span = max(mass.shape[1], self._walk[0].shape[1])
        _expand(*self._walk, self._alike, flow, logs, span)
        factors = np.exp(logs - logs[:, -1:])
        visits = flow.reshape(len(mass), self.levels, self.phases)
        return visits * factors[:, 1:, None], factors[:, 0]

    def _descended(self, mass: Floats, columns: int) -> Floats:
        low = (self.drop + 1) * self.phases
        check_size("the chain of the buffer", len(mass) * columns, mass.size * low)
        flow = np.zeros((len(mass), low + columns))
        flow[:, low : low + mass.shape[1]] = mass
        descend(flow, self._heights)
        return flow


@njit(cache=True)
def _step(steps: Floats, tails: Floats, room: int, heights: Floats) -> Floats:
    """One step that may rise by `room`, with all that ends above its start descended."""
    _, phases, width = heights.shape
    last = min(room * phases, steps.shape[1] - phases)
    flow = np.zeros((phases, max(last, width) + phases))
    for phase in range(phases):
        for column in range(last):
            flow[phase, column] = steps[phase, column]
        for column in range(last, last + phases):
            flow[phase, column] = tails[phase, column]
    descend(flow, heights)
    return flow


@njit(cache=True)
def _reduce(
    steps: Floats, tails: Floats, ceiling: int, heights: Floats, stays: Floats, lowest: int
) -> int:
    """Fills `heights` and `stays`, and returns the level up to which they are all alike."""
    _, phases, width = heights.shape
    reach, unchanged = steps.shape[1] // phases + width // phases, 0
    for level in range(len(stays) - 1, lowest - 1, -1):
        flow = _step(steps, tails, ceiling - level - 1, heights[level + 1 :])
        for phase in range(phases):
            flow[phase, phase] += RESTART  # A walk that never falls still needs a way down.
        first_falls(flow, stays[level], heights[level])
        unchanged += 1
        for phase in range(phases):
            for column in range(width):
                now, then = heights[level, phase, column], heights[level + unchanged, phase, column]
                if abs(now - then) > _ALIKE * now:
                    unchanged = 0
        if unchanged > 2 * reach:
            return level
    return 0


@njit(cache=True)
def _expand(
    steps: Floats,
    tails: Floats,
    ceiling: int,
    heights: Floats,
    stays: Floats,
    alike: int,
    mass: Floats,
    logs: Floats,
    span: int,
) -> None:
    """Turns `mass` into visits from the bottom up, divided by exp(logs[row, level + 1])."""
    _, phases, width = heights.shape
    for level in range(len(stays)):
        if level == 0 or level > alike:
            flow = _step(steps, tails, ceiling - level - 1, heights[level + 1 :])
        at, rises = level * phases, flow.shape[1] - width - phases
        for row in range(len(mass)):
            visits, total = np.zeros(phases), 0.0
            add_product(visits, mass[row, at : at + phases], stays[level], 0)
            for phase in range(phases):
                mass[row, at + phase] = visits[phase] if visits[phase] > _NEGLIGIBLE else 0.0
                total += visits[phase]
            logs[row, level + 1] = logs[row, level]
            if total > 1e30:
                logs[row, level + 1] += np.log(total)
                for column in range(at, min(at + span, mass.shape[1])):
                    mass[row, column] /= total
            onward = mass[row, at + phases : at + phases + rises]
            add_product(onward, mass[row, at : at + phases], flow, width + phases)
