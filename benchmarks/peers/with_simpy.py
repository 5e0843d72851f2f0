"""The batch queue in SimPy, written to be fast: one process for arrivals and one for the server."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

import simpy


def mean_wait(
    gaps: Iterable[float],
    service: Callable[[int], float],
    capacity: int,
    threshold: int,
    buffer: int | None = None,
) -> float:
    clock, waiting = simpy.Environment(), deque[float]()
    wake, waited, served = clock.event(), 0.0, 0

    def arrivals() -> Iterator[simpy.Event]:
        for gap in gaps:
            yield clock.timeout(gap)
            if buffer is None or len(waiting) < buffer:
                waiting.append(clock.now)
            if len(waiting) >= threshold and not wake.triggered:
                wake.succeed()

    def server() -> Iterator[simpy.Event]:
        nonlocal wake, waited, served
        while True:
            if len(waiting) < threshold:
                wake = clock.event()
                yield wake
            size = min(capacity, len(waiting))
            waited += sum(clock.now - waiting.popleft() for _ in range(size))
            served += size
            yield clock.timeout(service(size))

    clock.process(server())
    clock.process(arrivals())
    clock.run()
    return waited / served
