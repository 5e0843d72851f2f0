"""The ladder heights of an unbounded walk that falls by `drop` and rises by a count.

No roots are sought. The heights come from the iteration of Grassmann and Jain, "Numerical
solutions of the waiting time distribution and idle time distribution of the arithmetic GI/G/1
queue", in matrix form and rescaled to a probability law in every sweep.
"""

import numpy as np
from numba import njit

from tuner_models.arrays import Floats
from tuner_models.solvers.descent import MANY_ROWS, fall, first_falls
from tuner_models.solvers.limits import MAX_WORK, PRODUCT_SPEED, Inaccurate, check_size

_SETTLED = 3e-14
_ACCEPTED = 1e-11
_MAX_SWEEPS = 3000
#: The first sweeps are too far out to extrapolate from. Of the others, so many are remembered.
_ROUGH, _MEMORY = 2, 23
_FIRST_RESTART = 64
#: Heights below this are compared by their difference, and no longer by their ratio.
_TINY = 1e-18


def ladder_heights(steps: Floats, drop: int) -> tuple[Floats, float]:
    """The heights, and the largest relative change that one more sweep makes in any of them."""
    phases, width = len(steps), drop * len(steps)
    work = steps.size * width / (1 if phases < MANY_ROWS else PRODUCT_SPEED)
    check_size("the queue above the capacity", work=15 * work)
    low, high = steps[:, : width + phases].copy(), steps[:, width + phases :]
    heights, stay = np.zeros((phases, width)), np.empty((phases, phases))
    # The latest results, and their changes, each in the row of its sweep modulo the memory.
    results, changes = np.empty((2, _MEMORY, heights.size))
    best, best_heights, best_sweep = np.inf, heights, 0
    for sweep in range(int(min(_MAX_SWEEPS, 2 * MAX_WORK / work))):
        flow = low + fall(high, heights)[0][:, : width + phases] if sweep else low
        first_falls(flow, stay, result := np.zeros((phases, width)))
        residual = _step(heights, result, results, changes, sweep, _usable(sweep))
        if sweep and residual < best:
            best, best_heights, best_sweep = residual, result, sweep
        if best < _SETTLED or (best < _ACCEPTED and sweep > best_sweep + 8):
            break
    if not best < _ACCEPTED:
        raise Inaccurate(f"the queue above the capacity settled only to {min(best, 1):.1g}")
    return best_heights, best


def _usable(sweep: int) -> int:
    """How many earlier sweeps to extrapolate from.

    With slow phases, extrapolation from afar can wander for ever. So each time that the sweeps
    have doubled, half as many again are plain ones, which approach the heights slowly but surely.
    """
    first = _ROUGH if sweep < _FIRST_RESTART else 3 << (sweep.bit_length() - 2)
    return max(0, min(sweep - first, _MEMORY - 1))


@njit(cache=True, error_model="numpy")
def _step(
    heights: Floats, result: Floats, results: Floats, changes: Floats, sweep: int, usable: int
) -> float:
    """Remembers the `result` of a sweep from `heights`, and moves them on. Returns the residual.

    Anderson's acceleration helps with slow phases and nearly periodic counts. Zeros stay zeros.
    """
    (phases, width), last = heights.shape, sweep % _MEMORY
    residual = largest = 0.0
    for phase in range(phases):
        for column in range(width):
            new = results[last, phase * width + column] = result[phase, column]
            change = changes[last, phase * width + column] = new - heights[phase, column]
            largest = max(largest, abs(change))
            ratio = abs(change) / (new + _TINY)
            residual = np.inf if np.isnan(ratio) else max(residual, ratio)
    mixed = _extrapolated(results, changes, last, usable, largest)
    for phase in range(phases):
        total = 1e-300
        for column in range(width):
            heights[phase, column] = max(mixed[phase * width + column], result[phase, column] / 4)
            total += heights[phase, column]
        for column in range(width):
            heights[phase, column] /= total
    return residual


@njit(cache=True, error_model="numpy", fastmath={"contract", "reassoc"})
def _extrapolated(
    results: Floats, changes: Floats, last: int, steps: int, largest: float
) -> Floats:
    """The mixture of the latest results whose changes cancel best, relative to each height.

    It is least squares by Gram and Schmidt's process, on the `steps` differences from one sweep to
    the next, latest first. Each carries the difference of its results along.
    """
    size = results.shape[1]
    # The last row is what is left of the latest change, and of the latest result.
    slopes, moves = np.empty((steps + 1, size)), np.empty((steps + 1, size))
    lengths = np.zeros(len(slopes))
    for row in range(len(slopes)):
        difference = row < steps
        later = (last - row * difference) % _MEMORY
        earlier, before = (later - 1) % _MEMORY, 0.0
        for entry in range(size):
            slope, moves[row, entry] = changes[later, entry], results[later, entry]
            if difference:
                slope -= changes[earlier, entry]
                moves[row, entry] -= results[earlier, entry]
            slopes[row, entry] = slope / (results[last, entry] + _TINY + 1e3 * largest)
            before += slopes[row, entry] * slopes[row, entry]
        for other in range(row):
            if lengths[other]:
                share = 0.0
                for entry in range(size):
                    share += slopes[row, entry] * slopes[other, entry]
                share /= lengths[other]
                for entry in range(size):
                    slopes[row, entry] -= share * slopes[other, entry]
                    moves[row, entry] -= share * moves[other, entry]
        after = 0.0
        for entry in range(size):
            after += slopes[row, entry] * slopes[row, entry]
        lengths[row] = after if after > 1e-18 * before else 0.0
    return moves[-1]
