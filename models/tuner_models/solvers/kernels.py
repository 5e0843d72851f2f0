"""Arrivals during a random duration, for every arrival process and every law.

Results are cached and shared: do not change them.
"""

import math
from collections.abc import Sequence

import numpy as np

from tuner_models.arrays import Floats
from tuner_models.distributions.arrivals import Arrivals
from tuner_models.distributions.laws import Gamma, Law, Lognormal, is_memoryless
from tuner_models.solvers.events import Events, events_in_law, term_floor, uniformised
from tuner_models.solvers.limits import Depth, check_size, remembered
from tuner_models.solvers.powers import after_events, after_events_each
from tuner_models.solvers.reduction import fundamental
from tuner_models.solvers.series import (
    extend_inverse,
    normalised,
    resized,
    tail_sums,
    trimmed,
)

_MANY = 6


@remembered(megabytes=128)
def arrivals_during(arrivals: Arrivals, law: Law, depth: Depth) -> Floats:
    """[k, i, j]: the chance, from phase i, that the duration brings k items and ends in phase j."""
    events, floor = uniformised(arrivals, depth.floor), term_floor(arrivals, law.mean, depth)
    if is_memoryless(law) and (arrivals.slotted or not events.single):
        return normalised(_memoryless(arrivals, law, depth))
    return normalised(after_events(events, events_in_law(arrivals, law, depth), floor))


def arrivals_during_each(
    arrivals: Arrivals, laws: Sequence[Law], depth: Depth, longest: Law
) -> list[Floats]:
    """`arrivals_during` for several laws. With many phases they share one pass over the events.

    None of the laws may bring more items than `longest`.
    """
    if arrivals.phases < _MANY or len(laws) < _MANY or not all(map(_needs_many_events, laws)):
        return [arrivals_during(arrivals, law, depth) for law in laws]
    events = uniformised(arrivals, depth.floor)
    chances = [events_in_law(arrivals, law, depth) for law in laws]
    weights = np.array([resized(each, max(map(len, chances))) for each in chances])
    terms = len(arrivals_during(arrivals, longest, depth))
    floors = [term_floor(arrivals, law.mean, depth) for law in laws]
    by_law = after_events_each(events, weights, min(floors), terms)
    return [normalised(trimmed(*pair)) for pair in zip(by_law, floors, strict=True)]


@remembered(megabytes=32)
def time_with(arrivals: Arrivals, law: Law, depth: Depth) -> Floats:
    """[k, i]: the mean time within the duration, from phase i, for which k items have come.

    In slots it counts the boundaries from the first up to, but without, the one that ends it.
    """
    if is_memoryless(law):
        # Such a duration ends at a constant rate, at any moment but the first slot boundary.
        times = arrivals_during(arrivals, law, depth).sum(axis=2) * (law.mean - arrivals.slotted)
        times[0] += arrivals.slotted
    else:
        events, floor = uniformised(arrivals, depth.floor), term_floor(arrivals, law.mean, depth)
        weights = _time_by_events(events, events_in_law(arrivals, law, depth))
        times = after_events(events, weights, floor, by_phase=False)[:, :, 0]
    return times * (law.mean / times.sum(axis=0))


@remembered(megabytes=16)
def first_arrivals(arrivals: Arrivals, law: Law, terms: int, depth: Depth) -> tuple[Floats, Floats]:
    """The first `terms` terms of `arrivals_during`, and of `time_with` split by the phase."""
    events, floor = uniformised(arrivals, depth.floor), term_floor(arrivals, law.mean, depth)
    chances = events_in_law(arrivals, law, depth)
    counts = after_events(events, chances, floor, terms)
    times = after_events(events, _time_by_events(events, chances), floor, terms)
    return resized(counts, terms), resized(times, terms)


@remembered(megabytes=8)
def time_waited(arrivals: Arrivals, law: Law, depth: Depth) -> Floats:
    """[i]: the mean total time, from phase i, that arrivals spend within the duration."""
    if is_memoryless(law) or arrivals.phases < _MANY:
        times = time_with(arrivals, law, depth)
        return np.arange(len(times)) @ times
    events = uniformised(arrivals, depth.floor)
    # The items of event j wait for as many later events as there are.
    later = tail_sums(_time_by_events(events, events_in_law(arrivals, law, depth)))[1:]
    moves = events.step.sum(axis=0)
    items = np.arange(len(events.step))[None] @ events.step.sum(axis=2)
    while len(items) < len(later):
        items, moves = np.concatenate([items, items @ moves.T]), moves @ moves
    return later @ items[: len(later)]


def _time_by_events(events: Events, chances: Floats) -> Floats:
    # The time with exactly j events is the chance of a further one, over the rate of events.
    return np.append(tail_sums(chances)[1:], 0.0) / events.rate


def _needs_many_events(law: Law) -> bool:
    return isinstance(law, Gamma | Lognormal) and not is_memoryless(law)


def _memoryless(arrivals: Arrivals, law: Law, depth: Depth) -> Floats:
    """The arrivals during a geometric or exponential time, by a linear recursion."""
    events, floor = uniformised(arrivals, depth.floor), term_floor(arrivals, law.mean, depth)
    steps = events.step * events.rate * (law.mean - arrivals.slotted)
    fewest = -math.log(depth.floor) * arrivals.rate * (law.mean - arrivals.slotted)
    check_size("the arrivals during a service", entries=4 * fewest * steps[0].size)
    shares = fundamental(steps[0], 1 + steps[1:].sum(axis=(0, 2)))[None]
    while True:
        more = min(len(shares), max(int(fewest) + 1 - len(shares), len(shares) // 4, len(steps)))
        shares, overflow = extend_inverse(shares, steps, more)
        if overflow.sum() <= floor or shares[-len(steps) :].max() <= floor:
            break
    if arrivals.slotted:
        # The shares are those of the time with k items; the end comes one slot later.
        none = shares[0] @ arrivals.matrices[0]
        shares *= law.mean / (law.mean - 1)
        shares[0] = none
    return trimmed(shares, floor)
