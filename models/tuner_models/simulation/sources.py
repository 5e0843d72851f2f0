"""Arrivals in chunks, drawn from a process or read from recorded times."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba import njit

from tuner_models.arrays import Floats, Integers
from tuner_models.distributions.arrivals import Arrivals
from tuner_models.distributions.laws import Atoms
from tuner_models.errors import InvalidParameter
from tuner_models.simulation.sampling import draw, law_table
from tuner_models.simulation.streams import log_uniforms, stream, uniform

#: A chunk holds about this many events or items, so that it stays in the processor's cache.
CHUNK = 16_384
_PHASE_BITS = 16
#: Far below what a uniform number of 52 bits can select.
_UNREACHABLE = 1e-20
#: The phases that a run may miss hold at most this share of the time, and of the items.
_MINOR_SHARE = 1e-5


class Chunk(NamedTuple):
    """`counts[i]` items, possibly none, arrive at `times[i]`.

    Each chunk has its own clock, which keeps times accurate in a run of any length: `times` starts
    at 0, and has one more entry for the start of the next chunk (infinite if there is none). In
    slots, the time of an arrival is the boundary that follows it.
    """

    times: Floats
    counts: Integers
    items: int


class Traffic:
    """An arrival process as a series of events, each bringing items or changing the phase.

    Slots in which nothing happens are no events, so light traffic costs no more than heavy.
    """

    def __init__(self, arrivals: Arrivals) -> None:
        self.arrivals = arrivals
        moves = arrivals.matrices.copy()
        np.fill_diagonal(moves[0], 0)
        leaving = moves.sum(axis=(0, 2))
        with np.errstate(divide="ignore"):
            hazards = -np.log1p(-np.minimum(leaving, 1)) if arrivals.slotted else leaving
        #: The mean of the exponential time to the next event. In slots that time is rounded up.
        self.stays = 1 / hazards
        events = [_events(moves[:, phase] / rate) for phase, rate in enumerate(leaving)]
        self.table = law_table(events)
        self.event_rate = float(arrivals.phase_shares @ leaving)
        self.items_per_event = arrivals.rate / self.event_rate
        sizes, by_size = np.arange(len(moves)), moves.sum(axis=2)
        #: The mean size of the group that an item arrives in.
        self.group = float(sizes**2 @ by_size @ arrivals.phase_shares) / arrivals.rate
        self._changes = moves.sum(axis=0)
        np.fill_diagonal(self._changes, 0)
        self._item_shares = sizes @ by_size * arrivals.phase_shares / arrivals.rate
        #: A shorter run cannot have seen how the traffic varies, however calm it looks.
        self.least_events = max(
            100 * self.group / self.items_per_event, self._mixing_time() * self.event_rate
        )

    def _mixing_time(self) -> float:
        """Time for 200 visits to every phase that matters, and for 1,000 relaxation times."""
        if self.arrivals.phases == 1:
            return 0.0
        shares, leaving = self.arrivals.phase_shares, self._changes.sum(axis=1)
        visits = shares * leaving
        order = np.argsort(visits)
        weight = np.cumsum(np.maximum(shares, self._item_shares)[order])
        rarest = visits[order][np.searchsorted(weight, _MINOR_SHARE)]
        slowest = np.sort(np.abs(np.linalg.eigvals(self._changes - np.diag(leaving))))[1]
        return float(max(200 / rarest, 1000 / max(slowest, 1e-16 * leaving.max())))


traffic_of = lru_cache(maxsize=8)(Traffic)


def _events(chances: Floats) -> Atoms:
    counts, phases = np.nonzero(chances > _UNREACHABLE)
    return Atoms(tuple((counts << _PHASE_BITS) + phases), tuple(chances[counts, phases]))


class RandomSource:
    """The events that one seed gives. They do not depend on how they are cut into chunks."""

    def __init__(self, traffic: Traffic, seed: int, name: str = "arrivals") -> None:
        self._traffic = traffic
        self._gap_key, self._event_key = stream(seed, name, "gaps"), stream(seed, name, "events")
        cumulative = np.cumsum(traffic.arrivals.phase_shares)[:-1]
        self._phase = int(np.searchsorted(cumulative, uniform(stream(seed, name, "phase"), 0)))
        self._serial = 0

    def chunks(self, events: int, longest: int = CHUNK) -> Iterator[Chunk]:
        """The next `events` events, at most `longest` at a time."""
        traffic = self._traffic
        longest = min(longest, math.ceil(CHUNK / max(traffic.items_per_event, 1)))
        while events:
            room = min(events, longest)
            times = log_uniforms(self._gap_key, self._serial, room + 1)
            counts = np.empty(room, dtype=np.int64)
            made, items, self._phase = _generate(
                traffic.table,
                traffic.stays,
                traffic.arrivals.slotted,
                self._phase,
                self._event_key,
                self._serial,
                times,
                counts,
            )
            self._serial += made
            events -= made
            yield Chunk(times[: made + 1], counts[:made], items)


@njit(cache=True)
def _generate(
    table: Floats,
    stays: Floats,
    slotted: bool,
    phase: int,
    key: int,
    serial: int,
    times: Floats,
    counts: Integers,
) -> tuple[int, int, int]:
    """Turns the `log_uniforms` in `times` into times. Stops early after many items."""
    made, items, now = len(counts), 0, 0.0
    alike, event = len(table) == 1, int(table[0, 1])
    if alike and not slotted and event == 1 << _PHASE_BITS:
        # Single Poisson arrivals are the usual case, and need only be added up.
        stay = stays[0]
        for place in range(made):
            counts[place], times[place], now = 1, now, now - stay * times[place]
        times[made] = now
        return made, made, phase
    for place in range(len(counts)):
        if items > 2 * CHUNK:
            made = place
            break
        if not alike:
            event = int(draw(table, phase, key, serial + place))
        counts[place], phase = event >> _PHASE_BITS, event & (2**_PHASE_BITS - 1)
        items += event >> _PHASE_BITS
        gap = -stays[phase] * times[place]
        times[place] = now
        now += np.floor(gap) + 1 if slotted else gap
    times[made] = now
    return made, items, phase


def recorded_chunks(times: Floats, start: int, stop: int) -> Iterator[Chunk]:
    """Items `start` to `stop` - 1 of sorted times. Neither end may fall among equal times."""
    while start < stop:
        end = min(start + CHUNK, stop)
        if end < len(times) and times[end] == times[end - 1]:
            end += int(times[end:].searchsorted(times[end], side="right")) or 1
        following = times[end] if end < len(times) else np.inf
        clock, counts = np.empty(end - start + 1), np.empty(end - start, dtype=np.int64)
        made = _instants(times[start:end], following, clock, counts)
        if not (made and following > times[end - 1]):
            raise InvalidParameter("arrivals", "has times out of order", "Sort them.")
        yield Chunk(clock[: made + 1], counts[:made], end - start)
        start = end


@njit(cache=True)
def _instants(times: Floats, following: float, clock: Floats, counts: Integers) -> int:
    """Lists the distinct times and then `following`, from the first on, and the items at each.

    Returns the number of distinct times, or 0 if they are out of order.
    """
    first, before = times[0], -1.0
    made = count = ties = 0
    for place in range(len(times)):
        clock[place], counts[place] = times[place] - first, 1
    for place in range(len(times) - 1):
        ties += not clock[place] < clock[place + 1]
    if ties:
        for place in range(len(times)):
            time = times[place] - first
            if not time >= max(before, 0):
                return 0
            made, count = made + (time > before), 1 if time > before else count + 1
            clock[np.uint64(made - 1)], counts[np.uint64(made - 1)], before = time, count, time
    else:
        made = len(times)
    clock[made] = following - first
    return made
