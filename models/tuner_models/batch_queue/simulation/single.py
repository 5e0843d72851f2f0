"""The dynamics of `kernel` from batch to batch, for one server that loses no item.

With a threshold above 0 and no starts by chance, each start follows from the end of the last
service and the arrival times alone. That is faster than visiting every instant.
"""

from typing import Any

import numpy as np
from numba import njit

from tuner_models.arrays import Floats, Integers
from tuner_models.batch_queue.simulation.kernel import STEPS, record_delays
from tuner_models.simulation.lanes import (
    LANES,
    count_up_to,
    foreseeable,
    load,
    numbered,
    total,
    where_above,
)
from tuner_models.simulation.sampling import draw, from_exponential


@njit(cache=True)
def announce(
    record: Any, times: Floats, counts: Integers, arrived: Floats, serials: Integers
) -> None:
    """Lists the items of a chunk behind those that wait, and infinite times from `known` on."""
    state = record[0]
    origin, known, others = state.origin, state.tail, 0
    listed = arrived[known:]
    for event in range(len(counts)):
        others |= counts[event] ^ 1
    if others:
        for event in range(len(counts)):
            time = arrived[np.uint64(known)] = origin + times[event]
            for place in range(1, counts[event]):
                arrived[np.uint64(known + place)] = time
            known += counts[event]
    else:
        for event in range(len(counts)):
            listed[event] = origin + times[event]
        known += len(counts)
    new, first = serials[state.tail : known], state.offered
    for place in range(len(new)):
        new[place] = first + place
    for place in range(LANES):
        arrived[known + place] = np.inf
    state.known, state.offered = known, first + len(new)


@njit(cache=True, error_model="numpy")
def serve(
    record: Any,
    times: Floats,
    service: Floats,
    drawn: Floats,
    arrived: Floats,
    serials: Integers,
    sizes: Floats,
    delays: Floats,
) -> bool:
    """As `kernel.advance`, after `announce`. `free_since` is when the latest service ends.

    `drawn` is empty, or holds the `log_uniforms` of the items that may be served.
    """
    state = record[0]
    head, tail, known, now = state.head, state.tail, state.known, state.now
    free, serving, dust, timeout = state.free_since, state.serving, state.dust, state.timeout
    capacity, key, idle_timer = state.capacity, state.service_key, state.idle_timer
    threshold, end = state.threshold if timeout else 1, state.origin + times[-1]
    always_full = threshold == capacity and (capacity == 1 or timeout == np.inf)
    queue = queue_squared = busy = in_service = 0.0
    joined = joined_squared = numbered() * 0.0
    served, finished = 0, False
    while served < STEPS:
        due = filled = arrived[np.uint64(min(head + threshold - 1, known))]
        if timeout < np.inf:
            oldest = arrived[np.uint64(head)]
            due = min(filled, (max(oldest, free) if idle_timer else oldest) + timeout)
        rests = due - dust > free
        start = max(due if rests else free, now)
        latest = start + dust  # The items up to then are in time.
        if foreseeable(start >= end - dust):
            start = latest = end if end < np.inf else max(free, state.origin + times[-2])
            finished = True
        waiting, come = float(tail - head), LANES
        while come == LANES:
            # An item that finds n waiting raises the square of the queue by 2 n + 1.
            coming, found = load(arrived, tail), numbered() + (tail - head)
            there = where_above(start - coming, dust, start - coming, 0.0)
            joined, joined_squared = joined + there, joined_squared + there * (found * 2 + 1)
            come = count_up_to(coming, latest)
            tail += come
        last = arrived[np.uint64(max(tail - 1, 0))]
        # An arrival within rounding of a start gives it its time, unless another caused it.
        # One comparison that is seldom true comes first, as the others are hard to guess.
        gap = abs(last - start)
        nearly = foreseeable(gap * (2 * dust - gap) > 0)
        if nearly and last >= start - dust and last > now and not finished:
            start = start if rests and start == filled else last
            while arrived[np.uint64(tail - 1)] > start:
                tail -= 1
        area, worked = (start - now) * waiting, max(min(free, start) - now, 0.0)
        queue, queue_squared = queue + area, queue_squared + area * waiting
        now, busy, in_service = start, busy + worked, in_service + worked * serving
        if finished:
            break
        serving = capacity if foreseeable(always_full) else min(tail - head, capacity)
        rested = now - free if rests else 0.0
        if len(drawn):
            duration = from_exponential(service, np.uint64(serving), -drawn[np.uint64(served)])
        else:
            duration = draw(service, np.uint64(serving), key, serials[np.uint64(head)])
        record_delays(delays, served, arrived, head, serving, now, duration, rested, timeout, dust)
        sizes[np.uint64(serving)] += 1
        head, served, free = head + serving, served + serving, now + duration
    state.time += now - state.now
    state.head, state.tail, state.now = head, tail, now
    state.free_since, state.serving = free, serving
    state.queue += queue + total(joined)
    state.queue_squared += queue_squared + total(joined_squared)
    state.busy += busy
    state.in_service += in_service
    return finished
