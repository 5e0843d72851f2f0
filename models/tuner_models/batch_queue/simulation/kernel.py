"""The compiled dynamics of the batch queue, from one eventful instant to the next.

At an instant, items arrive, services end and batches start, in that order. Slots and continuous
time differ only in whether items beyond the buffer are lost before or after the starts.
"""

from typing import Any

import numpy as np
from numba import njit

from tuner_models.arrays import Floats, Integers
from tuner_models.simulation.lanes import LANES, load, store, where_above
from tuner_models.simulation.sampling import draw
from tuner_models.simulation.streams import exponential

#: The kernel returns to Python after about this many instants and batches, or items served.
STEPS = 32_768

#: Integrals over time, and `lost` items. The caller reads and resets them.
SUMS = ("time", "queue", "queue_squared", "in_service", "busy", "lost")

STATE = np.dtype(
    [
        # The design. `places` may be filled before the starts of an instant, `buffer` after them.
        *((name, np.int64) for name in ("capacity", "threshold", "servers", "places", "buffer")),
        *((name, np.int64) for name in ("idle_timer", "by_chance", "watch")),
        *((name, np.int64) for name in ("service_key", "spare_key")),
        ("timeout", np.float64),
        # Waiting items are entries `head` to `tail` - 1. `event` is the next one of the chunk.
        # Only `single` lists items before they arrive, up to the entry `known` - 1.
        *((name, np.int64) for name in ("head", "tail", "event", "offered", "spares")),
        *((name, np.int64) for name in ("known", "working", "serving")),
        # `origin` is the start of the chunk. Times within `dust` of each other are the same.
        *((name, np.float64) for name in ("now", "origin", "dust", "free_since", "last_start")),
        # An exponential amount that each decision not to start wears down by its hazard.
        ("reluctance", np.float64),
        *((name, np.float64) for name in SUMS),
    ]
)


@njit(cache=True, error_model="numpy")
def advance(
    record: Any,
    times: Floats,
    counts: Integers,
    service: Floats,
    hazards: Floats,
    arrived: Floats,
    serials: Integers,
    ends: Floats,
    loads: Integers,
    sizes: Floats,
    completions: Floats,
    delays: Floats,
    levels: Floats,
) -> tuple[bool, int]:
    """Runs towards the end of a chunk. Returns whether it got there, and the levels logged.

    `hazards[n]` is -log(1 - beta[n]). `arrived` and `serials` hold the times and numbers of the
    items. `ends` is a binary heap of the running services, with their sizes in `loads`. `sizes`
    counts batches. The rows of `delays` get the wait, sojourn and filling time of each item
    served. With `watch`, the rows of `levels` get each interval's length, and the items waiting,
    items in service and free servers in it, and `completions` counts what completions leave.

    A batch draws its service time by the number of its oldest item, so two designs that form the
    same batch give it the same time, whatever happened before.
    """
    state = record[0]
    head, tail, event, now = state.head, state.tail, state.event, state.now
    working, serving, dust, timeout = state.working, state.serving, state.dust, state.timeout
    threshold, servers, offered = state.threshold, state.servers, state.offered
    queue = queue_squared = 0.0
    arrival = state.origin + times[np.uint64(event)]
    served = logged = steps = 0
    finished = False
    while steps < STEPS and served < STEPS and not finished:
        steps += 1
        if arrival <= now:
            if event == len(counts):
                finished = True
                break
            count = counts[np.uint64(event)]
            admitted = min(count, state.places - (tail - head))
            _admit(arrived, serials, tail, admitted, now, offered)
            tail, offered = tail + admitted, offered + count
            if admitted < count:
                state.lost += count - admitted
            event += 1
            arrival = state.origin + times[np.uint64(event)]

        while working and ends[0] <= now + dust:
            if working == servers:
                state.free_since = now
            serving -= loads[0]
            working -= 1
            if working:
                _remove_first(ends, loads, working)
            if state.watch:
                completions[min(tail - head + serving, len(completions) - 1)] += 1
        if arrival == np.inf and tail == head and not serving:
            finished = True
            break

        upcoming, hazard = np.inf, 0.0
        undecided = servers - working
        while working < servers:
            if tail - head < threshold:
                deadline = np.inf
                if tail > head:
                    deadline = arrived[head] + timeout
                    if state.idle_timer:
                        deadline = max(deadline, max(state.free_since, state.last_start) + timeout)
                if deadline > now + dust:
                    hazard = hazards[tail - head]
                    if not hazard:
                        upcoming = deadline
                        break
                    refusals = np.floor(state.reluctance / hazard)
                    if refusals >= undecided:
                        state.reluctance = max(state.reluctance - undecided * hazard, 0.0)
                        skipped = np.floor((refusals - undecided) / (servers - working))
                        upcoming = min(deadline, now + 1 + skipped)
                        break
                    undecided -= int(refusals)
                    state.spares += 1
                    state.reluctance, hazard = exponential(state.spare_key, state.spares), 0.0
            size = min(tail - head, state.capacity)
            if size:
                key, serial = state.service_key, serials[np.uint64(head)]
            else:
                state.spares += 1
                key, serial = state.spare_key, state.spares
            duration = draw(service, np.uint64(size), key, serial)
            rested = now - state.free_since
            record_delays(delays, served, arrived, head, size, now, duration, rested, timeout, dust)
            if working:
                _insert(ends, loads, working, now + duration, size)
            else:
                ends[0], loads[0] = now + duration, size
            sizes[np.uint64(size)] += 1
            head, served, serving = head + size, served + size, serving + size
            working, undecided, steps = working + 1, undecided - 1, steps + 1
            state.last_start = now
        if tail - head > state.buffer:
            state.lost += tail - head - state.buffer
            tail = head + state.buffer

        if working:
            upcoming = min(upcoming, ends[0])
        # Arrivals that leave at most `calm` items waiting change nothing else: take them in a row.
        calm, since = state.buffer, now
        if working < servers:
            calm = min(calm, threshold - 1) if tail > head and not state.by_chance else -1
        if not state.watch:
            while (
                arrival < upcoming - dust
                and event < len(counts)
                and tail - head + counts[np.uint64(event)] <= calm
            ):
                area = (arrival - now) * (tail - head)
                queue, queue_squared = queue + area, queue_squared + area * (tail - head)
                now, count = arrival, counts[np.uint64(event)]
                _admit(arrived, serials, tail, count, now, offered)
                tail, offered, event = tail + count, offered + count, event + 1
                arrival = state.origin + times[np.uint64(event)]
        if arrival <= upcoming + dust:
            upcoming = arrival
        if upcoming == np.inf:
            upcoming, finished = now, True
        span, waiting = upcoming - since, tail - head
        area = (upcoming - now) * waiting
        queue, queue_squared = queue + area, queue_squared + area * waiting
        if hazard:
            worn = hazard * (servers - working) * (span - 1)
            state.reluctance = max(state.reluctance - worn, 0.0)
        state.time += span
        state.in_service += span * serving
        state.busy += span * working
        if state.watch and span > 0:
            levels[0, logged], levels[1, logged] = span, waiting
            levels[2, logged], levels[3, logged] = serving, servers - working
            logged += 1
        now = upcoming
    state.head, state.tail, state.event, state.now = head, tail, event, now
    state.working, state.serving, state.offered = working, serving, offered
    state.queue += queue
    state.queue_squared += queue_squared
    return finished, logged


@njit(cache=True, forceinline=True)
def record_delays(
    delays: Floats,
    column: int,
    arrived: Floats,
    head: int,
    size: int,
    now: float,
    service: float,
    rested: float,
    timeout: float,
    dust: float,
) -> None:
    """For a batch whose server has been free for the time `rested`. It fills whole lanes."""
    width, place = delays.shape[1], 0
    while place < size:
        wait = now - load(arrived, head + place)
        exact = where_above(wait - timeout, dust, wait, timeout)
        exact = where_above(timeout - wait, dust, wait, exact)
        store(delays, column + place, exact)
        store(delays, column + place + width, exact + service)
        store(delays, column + place + 2 * width, where_above(wait, rested + dust, rested, exact))
        place += LANES


@njit(cache=True, forceinline=True)
def _admit(
    arrived: Floats, serials: Integers, tail: int, count: int, now: float, serial: int
) -> None:
    """The first entry is written even for no item, which spares a branch."""
    arrived[np.uint64(tail)], serials[np.uint64(tail)] = now, serial
    for place in range(1, count):
        arrived[tail + place], serials[tail + place] = now, serial + place


@njit(cache=True, forceinline=True)
def _insert(ends: Floats, loads: Integers, place: int, end: float, load: int) -> None:
    while place and ends[(place - 1) >> 1] > end:
        parent = (place - 1) >> 1
        ends[place], loads[place] = ends[parent], loads[parent]
        place = parent
    ends[place], loads[place] = end, load


@njit(cache=True, forceinline=True)
def _remove_first(ends: Floats, loads: Integers, left: int) -> None:
    place, child = 0, 1
    while child < left:
        child += child + 1 < left and ends[child + 1] < ends[child]
        if ends[child] >= ends[left]:
            break
        ends[place], loads[place] = ends[child], loads[child]
        place, child = child, 2 * child + 1
    ends[place], loads[place] = ends[left], loads[left]
