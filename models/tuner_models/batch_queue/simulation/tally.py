"""What each measure of the batch queue needs to be summed, and how it is estimated from that."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
from numba import njit

from tuner_models.arrays import Floats
from tuner_models.batch_queue.simulation.engine import Design, Engine, Log
from tuner_models.batch_queue.system import BatchQueue
from tuner_models.measures import Request
from tuner_models.simulation.cells import Cell, add, shortened
from tuner_models.simulation.estimators import (
    LONGEST_LIST,
    Distribution,
    Estimator,
    Known,
    Percentile,
    Ratio,
    Variance,
)
from tuner_models.simulation.histogram import Histogram
from tuner_models.simulation.report import names

#: Each quantity's values in a log, with their weights; items all weigh the same.
QUANTITIES: dict[str, Callable[[Log], tuple[Floats, Floats | None]]] = {
    "wait": lambda log: (log.delays[0], None),
    "sojourn": lambda log: (log.delays[1], None),
    "wait_filling": lambda log: (log.delays[2], None),
    "wait_behind": lambda log: (log.delays[0] - log.delays[2], None),
    "queue": lambda log: (log.levels[1], log.levels[0]),
    "system": lambda log: (log.levels[1] + log.levels[2], log.levels[0]),
    "server": lambda log: (log.levels[2], log.levels[0]),
    "idle_queue": lambda log: (log.levels[1], log.levels[0] * log.levels[3]),
}
DELAYS = ("wait", "sojourn", "wait_filling", "wait_behind")


def parts(request: Request) -> tuple[str, str]:
    """The quantity that a measure is about, and which statistic of it."""
    if request.name.startswith("mean_"):
        return request.name.removeprefix("mean_"), "mean"
    quantity, _, statistic = request.name.rpartition("_")
    return quantity, statistic


class Tally:
    """Sums only what the requests need. `declined` names those that no run can answer."""

    def __init__(self, design: Design, requests: Sequence[Request]) -> None:
        self._design, self._system = design, design.system
        self._wanted: dict[str, set[tuple[str, float]]] = {}
        self._histograms: dict[str, Histogram] = {}
        self._by_size: dict[Hashable, Floats] = {"started": np.arange(design.system.capacity + 1.0)}
        self._lists: set[str] = set()
        self._cell: Cell = {}
        found = {request: self._estimator(request) for request in requests}
        self.estimators = {request: each for request, each in found.items() if each}
        others = names(request for request in requests if request not in self.estimators)
        self.declined = f"a simulation cannot give {others}" if others else ""
        self.watch = "completion" in self._lists or not set(self._wanted) <= set(DELAYS)

    def _estimator(self, request: Request) -> Estimator | None:
        system, name = self._system, request.name
        quantity, statistic = parts(request)
        if _always_zero(system, request):
            return Known(0.0)
        if name == "working_probability" and not system.threshold:
            return Known(1.0)
        if name in ("mean_batch_size", "filling_degree") and len(self._design.laws) == 1:
            return Known(1.0 if name == "filling_degree" else float(system.capacity))
        if name in system.batch_ratios:
            self._by_size[name, "above"], self._by_size[name, "below"] = system.batch_ratios[name]
            return Ratio((name, "above"), (name, "below"))
        if name in ("batch_size_distribution", "completion_distribution"):
            self._lists.add(quantity)
            return Distribution(quantity)
        if name == "idle_queue_distribution" and not system.threshold:
            return None  # No server is ever free.
        if quantity in QUANTITIES:
            return self._statistic(quantity, statistic, request.argument or 0.0)
        return {
            "working_probability": Ratio("busy", "time", 1 / system.servers, largest=1.0),
            "loss_ratio": Ratio("lost", "offered", rare=1.0, largest=1.0),
            "throughput": Ratio("started", "time"),
            "batch_rate": Ratio("batches", "time"),
            "mean_batch_size": Ratio("started", "batches", largest=system.capacity),
            "filling_degree": Ratio("started", "batches", 1 / system.capacity, largest=1.0),
        }.get(name)

    def _statistic(self, quantity: str, statistic: str, argument: float) -> Estimator | None:
        delay = quantity in DELAYS
        weight = "served" if delay else "time"
        typical = self._design.busy_time if delay else float(self._system.capacity)
        if statistic == "mean" and quantity in ("queue", "system"):
            return Ratio(quantity, weight, rare=typical)
        if statistic not in ("mean", "variance", "tail", "p", "distribution"):
            return None
        key = (quantity, statistic, 0.0 if statistic == "p" else argument)
        self._wanted.setdefault(quantity, set()).add(key[1:])
        if statistic == "mean":
            return Ratio(key, weight, rare=typical)
        if statistic == "variance":
            self._wanted[quantity].add(("mean", 0.0))
            return Variance((quantity, "mean", 0.0), key, weight, rare=typical**2)
        if statistic == "tail":
            return Ratio(key, weight, rare=1.0, largest=1.0)
        if statistic == "distribution":
            return Distribution(key)
        if quantity not in self._histograms:
            whole = self._system.slotted or not delay
            self._histograms[quantity] = Histogram(whole, self._design.shortest_mean)
        return Percentile(key, self._histograms[quantity], argument)

    def count(self, log: Log) -> None:
        add(self._cell, "served", len(log.serials))
        for quantity, statistics in self._wanted.items():
            values, weights = QUANTITIES[quantity](log)
            dust = log.dust if weights is None else 0.0
            for statistic, argument in statistics:
                if statistic == "p":
                    self._histograms[quantity].count(values, weights, dust)
                else:
                    amount = _sum(statistic, values, weights, argument + dust)
                    add(self._cell, (quantity, statistic, argument), amount)

    def take_counted(self) -> Cell:
        """The sums over the logs counted since they were last taken."""
        cell, self._cell = self._cell, {}
        return cell

    def take(self, engine: Engine) -> Cell:
        """The sums over the logs counted, and over the engine's time, since the last call."""
        cell, sums = self.take_counted(), engine.sums
        cell.update(sums.items())
        cell["system"] = sums["queue"] + sums["in_service"]
        cell["batches"] = float(engine.sizes.sum())
        for key, function in self._by_size.items():
            cell[key] = float(engine.sizes @ function)
        for quantity, histogram in self._histograms.items():
            cell[quantity, "p", 0.0] = histogram.take()
        for quantity in self._lists:
            counts = engine.sizes if quantity == "batch_size" else engine.completions
            cell[quantity] = shortened(counts)
        engine.reset()
        return cell


def _sum(statistic: str, values: Floats, weights: Floats | None, limit: float) -> float | Floats:
    if statistic == "distribution":
        listed = np.minimum(values, LONGEST_LIST + 1).astype(np.int64)
        return shortened(np.bincount(listed, weights).astype(float))
    if statistic == "tail":
        above = values > limit
        return float(np.count_nonzero(above) if weights is None else weights[above].sum())
    terms = values * values if statistic == "variance" else values
    return _total(terms if weights is None else terms * weights)


@njit(cache=True, fastmath={"reassoc"})
def _total(terms: Floats) -> float:
    total = 0.0
    for place in range(len(terms)):
        total += terms[place]
    return total


def _always_zero(system: BatchQueue, request: Request) -> bool:
    quantity, statistic = parts(request)
    if request.name == "mean_wait_filling" and (system.threshold <= 1 or system.timeout == 0):
        return True
    if system.buffer is None:
        return request.name == "loss_ratio"
    if statistic == "tail" and quantity in ("queue", "system"):
        in_service = system.capacity * system.servers if quantity == "system" else 0
        return (request.argument or 0) >= system.buffer + in_service
    waits = quantity in ("wait", "wait_behind", "queue") and statistic != "distribution"
    return waits and system.buffer == 0
