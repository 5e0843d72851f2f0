"""The batch queue on recorded arrival times, from an empty start."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tuner_models.arrays import Floats
from tuner_models.batch_queue.simulation.engine import ROUNDING, Design, Engine, Log
from tuner_models.batch_queue.simulation.tally import DELAYS, QUANTITIES, Tally, parts
from tuner_models.batch_queue.system import BatchQueue
from tuner_models.errors import InvalidParameter
from tuner_models.measures import Request
from tuner_models.model import TRACE_REPLAY, Effort, Outcome
from tuner_models.simulation.cells import Cell, add, column
from tuner_models.simulation.estimators import Estimator, Ratio
from tuner_models.simulation.passes import empirical_percentile, repeat
from tuner_models.simulation.report import refusal
from tuner_models.simulation.sources import recorded_chunks


def replay(
    system: BatchQueue,
    times: Floats,
    requests: Sequence[Request],
    effort: Effort,
    window: tuple[int, int] | None = None,
) -> Outcome:
    """The measures of one pass through sorted `times`, in the system's own unit of time.

    Items with equal times arrive together. In slots, time t lies in slot floor(t). With random
    service times or starts, a value is the mean over repeated passes.

    `window` gives the first and the last item to measure, counted from 0. The other items still
    load the system. Time and batches are measured from the first one's arrival until the next
    arrival after the last one, or else until the last service ends.
    """
    times = np.asarray(times, dtype=float)
    first, last = _checked_window(times, window)
    design = Design(system)
    magnitude, span = max(abs(times[0]), abs(times[-1])), times[-1] - times[0]
    resolution = 2 * float(np.spacing(magnitude))
    if system.slotted:
        times = np.floor(times + resolution)
    if resolution + ROUNDING * span > (0.1 if system.slotted else 0.01 * design.shortest_mean):
        return refusal("the arrival times are too large for the clock to time a service")
    steps = len(times) + design.empty_batch_rate * span
    if steps - len(times) > effort.max_items:
        return refusal(f"a replay would serve about {steps:.2g} empty batches, beyond its limit")
    trace = _Trace(design, times, (first, last), requests, effort.seed, resolution)
    if not trace.estimators:
        return Outcome(accuracy="simulated", declined=trace.declined)
    group = system.threshold + design.busy_time / system.servers * len(times) / max(span, 1e-300)
    cluster = min(1.0, (1 + group) / (last - first + 1))
    outcome, cells = repeat(trace.run, trace.estimators, effort, design.random, steps, cluster)
    unserved = float(column(cells, "unserved").mean())
    notes = outcome.notes
    if unserved:
        notes += (
            f"The trace ends with {unserved:.6g} of its items waiting below the threshold, and "
            "nothing to start them. They are left out of the waits; a timeout would serve them.",
        )
    return replace(
        outcome,
        solver=TRACE_REPLAY,
        repeatable=not design.random,
        declined="; ".join(filter(None, (trace.declined, outcome.declined))),
        notes=notes,
        diagnostics={"items": last - first + 1.0, "passes": len(cells), "unserved_items": unserved},
    )


def _checked_window(times: Floats, window: tuple[int, int] | None) -> tuple[int, int]:
    if not len(times):
        raise InvalidParameter("arrivals", "holds no item", "Give at least one arrival time.")
    # The order of the others is checked as they are read, while they are in the processor's cache.
    if not (np.isfinite(times[[0, -1]]).all() and times[0] <= times[-1]):
        raise InvalidParameter(
            "arrivals", "has times that are not finite and ascending", "Sort the known times."
        )
    first, last = window or (0, len(times) - 1)
    if not 0 <= first <= last < len(times):
        remedy = f"Give a first and a last item from 0 to {len(times) - 1}."
        raise InvalidParameter("window", "is not a range of the items", remedy)
    return first, last


class _Trace:
    def __init__(
        self,
        design: Design,
        times: Floats,
        window: tuple[int, int],
        requests: Sequence[Request],
        seed: int,
        resolution: float,
    ) -> None:
        self._design, self._times, self._seed, self._resolution = design, times, seed, resolution
        self._first, self._stop = window[0], window[1] + 1
        self._percentiles: dict[str, list[Request]] = defaultdict(list)
        others, exact = [], dict[Request, Estimator]()
        for request in requests:
            quantity, statistic = parts(request)
            if statistic == "p" and quantity in QUANTITIES:
                self._percentiles[quantity].append(request)
                exact[request] = Ratio(request, (request, "known"))
            else:
                others.append(request)
        self._tally = Tally(design, others)
        self._watch = self._tally.watch or not set(self._percentiles) <= set(DELAYS)
        self.estimators, self.declined = {**self._tally.estimators, **exact}, self._tally.declined

    def run(self, number: int) -> Cell:
        """The sums of one pass."""
        times, tally = self._times, self._tally
        engine = Engine(self._design, self._seed, self._watch, number, self._resolution)
        opening = int(np.searchsorted(times, times[self._first], side="left"))
        closing = int(np.searchsorted(times, times[self._stop - 1], side="right"))
        kept = {
            quantity: _Values(quantity, self._stop - self._first) for quantity in self._percentiles
        }

        def feed(start: int, stop: int, timed: bool) -> None:
            for chunk in recorded_chunks(times, start, stop):
                if start == closing and not (engine.waiting[:1] < self._stop).any():
                    break
                for log in engine.run(chunk):
                    measured = self._measured(log, timed)
                    tally.count(measured)
                    for values in kept.values():
                        values.count(measured)

        feed(0, opening, timed=False)
        engine.reset()
        feed(opening, closing, timed=True)
        cell = tally.take(engine)
        feed(closing, len(times), timed=False)
        for key, amount in tally.take_counted().items():
            add(cell, key, amount)
        unserved = int(np.ptp(np.searchsorted(engine.waiting, (self._first, self._stop))))
        offered = self._stop - self._first
        cell["offered"], cell["unserved"] = offered, unserved
        cell["lost"] = offered - unserved - cell["served"]
        for quantity, requests in self._percentiles.items():
            values, weights = kept[quantity].all()
            for request in requests if len(values) else ():
                cell[request] = empirical_percentile(values, weights, request.argument or 0.0)
                cell[request, "known"] = 1.0
        return cell

    def _measured(self, log: Log, timed: bool) -> Log:
        if timed and self._stop - self._first == len(self._times):
            return log
        part = slice(*log.serials.searchsorted((self._first, self._stop)))
        levels = log.levels if timed else log.levels[:, :0]
        return Log(log.serials[part], log.delays[:, part], levels, log.dust)


class _Values:
    """Every delay of the measured items, or the time spent at each level."""

    def __init__(self, quantity: str, items: int) -> None:
        self._quantity, self._filled = quantity, 0
        self._delays = np.empty(items if quantity in DELAYS else 0)
        self._time_at = np.zeros(0)

    def count(self, log: Log) -> None:
        values, weights = QUANTITIES[self._quantity](log)
        if weights is None:
            self._delays[self._filled : self._filled + len(values)] = values
            self._filled += len(values)
        elif len(values):
            if (highest := int(values.max())) >= len(self._time_at):
                self._time_at = np.pad(self._time_at, (0, highest + 1))
            np.add.at(self._time_at, values.astype(np.int64), weights)

    def all(self) -> tuple[Floats, Floats | None]:
        if self._quantity in DELAYS:
            return self._delays[: self._filled], None
        levels = np.flatnonzero(self._time_at)
        return levels.astype(float), self._time_at[levels]
