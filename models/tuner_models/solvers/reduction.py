"""Finite Markov chains by state reduction without subtraction.

After Grassmann, Taksar and Heyman, "Regenerative analysis and steady state distributions for
Markov chains". A row may hold probabilities or rates. Its diagonal entry is never read: the chance
of leaving a state is the sum of the ways out.
"""

import numpy as np
from numba import njit

from tuner_models.arrays import Floats, Integers

#: Every state restarts the chain with this chance. That leaves a steady state as it is, and makes
#: a reducible chain settle where it would from its start.
RESTART = 1e-200

_DIRECT_INVERSE = 48
_DIRECT_CHAINS = 160


@njit(cache=True)
def invert(table: Floats) -> None:
    """Gauss-Jordan steps on [moves | exits | zeros], which leave the inverse in the last part."""
    size = len(table)
    for state in range(size):
        table[state, size + 1 + state] = 1.0
        row = table[state, state + 1 : size + state + 2]
        leaving = 1e-300
        for column in range(size - state):
            leaving += row[column]
        for column in range(size + 1):
            row[column] /= leaving
        for other in range(size):
            share = table[other, state]
            if other != state and share != 0.0:
                target = table[other, state + 1 : size + state + 2]
                for column in range(size + 1):
                    target[column] += share * row[column]


def fundamental(moves: Floats, exits: Floats) -> Floats:
    """Expected visits to (or time in) each state, from each, until the chain takes an exit."""
    size = len(moves)
    if size <= _DIRECT_INVERSE:
        table = np.zeros((size, 2 * size + 1))
        table[:, :size], table[:, size] = moves, exits
        invert(table)
        return table[:, size + 1 :]
    low, high = slice(size // 2), slice(size // 2, size)
    inner = fundamental(moves[high, high], exits[high] + moves[high, low].sum(axis=1))
    down, up = inner @ moves[high, low], moves[low, high] @ inner
    result = np.empty((size, size))
    result[low, low] = fundamental(
        moves[low, low] + moves[low, high] @ down, exits[low] + up @ exits[high]
    )
    result[low, high] = result[low, low] @ up
    result[high, low] = down @ result[low, low]
    result[high, high] = inner + down @ result[low, high]
    return result


def steady_state(moves: Floats, start: Floats) -> Floats:
    """The long-run shares of a chain whose first state has the law `start`."""
    visits = start @ fundamental(moves, np.full(len(moves), RESTART))
    return visits / visits.sum()


def steady_states(first: Floats, second: Floats, cuts: Integers, start: Floats) -> Floats:
    """One steady state for each of the ascending `cuts`, for a small multiple of the price of one.

    In the chain of a cut, the states before it move by `first` and the others by `second`.
    """
    if len(cuts) == 1 and len(first) >= _DIRECT_CHAINS:
        return steady_state(np.concatenate([first[: cuts[0]], second[cuts[0] :]]), start)[None]
    rows = np.zeros((2, len(first) + 1, len(first) + 1))
    rows[0, 1:, 1:], rows[1, 1:, 1:] = first, second
    rows[:, 1:, 0], rows[0, 0, 1:] = RESTART, start
    visits = _visits(rows, cuts + 1)[:, 1:]
    return visits / visits.sum(axis=1, keepdims=True)


def _visits(rows: Floats, cuts: Integers) -> Floats:
    """Visits for each visit to state 0. Half of the cuts agree on half of the states."""
    size = rows.shape[1]
    visits = np.ones((len(cuts), size))
    if size <= _DIRECT_CHAINS:
        _visits_directly(rows, cuts, visits)
    elif len(cuts) == 1:
        moves = np.concatenate([rows[0, : cuts[0]], rows[1, cuts[0] :]])
        visits[0, 1:] = moves[0, 1:] @ fundamental(moves[1:, 1:], moves[1:, 0])
    else:
        half = len(cuts) // 2
        _visits_without(rows, 1, slice(cuts[half - 1], size), cuts[:half], visits[:half])
        _visits_without(rows, 0, slice(1, cuts[half]), cuts[half:], visits[half:])
    return visits


def _visits_without(rows: Floats, kind: int, gone: slice, cuts: Integers, visits: Floats) -> None:
    """Fills `visits` by censoring the states `gone`, which all move by `rows[kind]`."""
    kept = np.concatenate([np.arange(gone.start), np.arange(gone.stop, rows.shape[1])])
    own, others = rows[kind, gone], rows.take(kept, axis=1)
    back = own.take(kept, axis=1)
    through = others[:, :, gone] @ fundamental(own[:, gone], back.sum(axis=1))
    cuts = np.searchsorted(kept, cuts)
    visits[:, kept] = found = _visits(others.take(kept, axis=2) + through @ back, cuts)
    before = np.arange(len(kept)) < cuts[:, None]
    visits[:, gone] = (found * before) @ through[0] + (found * ~before) @ through[1]


@njit(cache=True, error_model="numpy")
def _visits_directly(rows: Floats, cuts: Integers, visits: Floats) -> None:
    """`_visits`, censoring one state at a time. Each halving of the cuts has a table of its own.

    Besides state 0, a table holds the states `low` to `high` - 1. `gone` lists the others in the
    order of their going, each with the `low` and `high` that it left.
    """
    size, depths = rows.shape[1], 1
    while 1 << (depths - 1) < len(cuts):
        depths += 1
    tables, entries = np.empty((depths, 2, size, size)), np.empty((size, 2, size))
    gone = np.empty((size - 1, 3), dtype=np.int64)
    for chain in range(len(cuts)):
        first, last, low, high, depth = 0, len(cuts), 1, size, 0
        while low < high:
            least, most = cuts[first], cuts[last - 1]
            if first == chain:
                table, source = tables[depth], tables[depth - 1] if depth else rows
                for kind in range(2):
                    for place in range(low - 1, high):
                        state = place if place >= low else 0
                        table[kind, state, 0] = source[kind, state, 0]
                        for target in range(np.uint64(low), np.uint64(high)):
                            table[kind, state, target] = source[kind, state, target]
                _censor(table, entries, gone, low, high, least, most)
            low, high, depth, middle = least, most, depth + 1, (first + last) // 2
            first, last = (first, middle) if chain < middle else (middle, last)
        for place in range(size - 2, -1, -1):
            state = gone[place, 0]
            total = entries[state, 0, 0]
            for other in range(gone[place, 1], gone[place, 2]):
                own, at = np.uint64(other >= cuts[chain]), np.uint64(other)
                total += visits[chain, at] * entries[state, own, at]
            visits[chain, state] = total


@njit(cache=True, error_model="numpy", fastmath={"contract", "reassoc"})
def _censor(
    table: Floats, entries: Floats, gone: Integers, low: int, high: int, least: int, most: int
) -> None:
    """Takes out the states on which the cuts from `least` to `most` agree.

    `entries[state, kind, other]` gets the visits to a state that goes, for each visit to another
    that stays and moves by that kind of row.
    """
    while low < least or high > most:
        own, state = (0, low) if low < least else (1, high - 1)
        low, high = low + 1 - own, high - own
        place = len(gone) - 1 - (high - low)
        gone[place, 0], gone[place, 1], gone[place, 2] = state, low, high
        row = table[own, state, low:high]
        leaving = restart = table[own, state, 0]
        for target in range(len(row)):
            leaving += row[target]
        for kind in range(2):
            for at in range(max(least, low) if kind else low - 1, high if kind else most):
                other = at if at >= low else 0
                share = entries[state, kind, other] = table[kind, other, state] / leaving
                if share != 0.0:
                    table[kind, other, 0] += share * restart
                    for target in range(np.uint64(len(row))):
                        table[kind, other, target + np.uint64(low)] += share * row[target]
