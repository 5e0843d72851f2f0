"""What ten times the size costs, measured side by side."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from timing import duration, timed

# isort: split
import numpy as np

import tuner
from tuner.store import catalogue
from tuner.store.store import open_store

Work = Callable[[], object]


def queue(capacity: int, load: float = 0.8, **more: Any) -> dict[str, Any]:
    arrivals = {"kind": "poisson", "rate": load * capacity / 10} | more.pop("arrivals", {})
    system = {"arrivals": arrivals, "service": {"kind": "gamma", "mean": 10, "cv": 0.5}}
    return {"model": "batch-queue", "system": system | {"capacity": capacity} | more}


def solving(spec: dict[str, Any], measure: str = "mean_wait", method: str = "exact") -> Work:
    def work() -> None:
        if tuner.evaluate(spec, [measure], method=method).status != "ok":
            raise SystemExit(f"Not solved: {spec}")

    return work


def capacity(size: int, folder: Path) -> Work:
    return solving(queue(size, threshold=size // 2))


def buffer(size: int, folder: Path) -> Work:
    return solving(queue(16, 0.98, buffer=size), "loss_ratio")


def phases(size: int, folder: Path) -> Work:
    bursts = {"kind": "on-off", "on_time": 20, "off_time": 60, "sources": size - 1}
    return solving(queue(32, 0.6, arrivals=bursts))


def trace(size: int, folder: Path) -> Work:
    path = folder / f"trace-{size}.txt"
    np.savetxt(path, np.random.default_rng(0).exponential(1.0, size), "%.6f")
    arrivals = {"kind": "trace", "file": str(path), "holds": "gaps", "unit": "s"}
    system = {"arrivals": arrivals, "service": {"kind": "fixed", "mean": "5 s"}, "capacity": 8}
    return solving({"model": "batch-queue", "system": system}, method="auto")


def _search(designs: int) -> dict[str, Any]:
    rates = {"min": 1, "max": 2, "step": 1 / (designs // 50 - 1)}
    spec = queue(50) | {"goal": {"minimize": "mean_wait"}}
    del spec["system"]["arrivals"]["rate"]
    return spec | {"design": {"arrivals.rate": rates, "threshold": {"min": 1, "max": 50}}}


def designs(size: int, folder: Path) -> Work:
    return lambda: tuner.tune(_search(size), tempfile.mktemp(dir=folder), trials=size)


def _filled_store(studies: int, designs: int, folder: Path) -> Path:
    """A small study named `wanted` among copies of a larger one."""
    path = folder / f"store-{studies}-{designs}"
    if not path.exists():
        name = tuner.tune(_search(designs), path).name
        store = open_store(path)
        records, attributes = store.records(name), store.attributes(name)
        for number in range(studies - 2):
            store.create(f"copy-{number}", attributes["directions"], attributes)
            store.append(f"copy-{number}", records)
        tuner.tune(_search(100) | {"name": "wanted"}, path)
    return path


def listing(studies: int, designs: int, folder: Path) -> Work:
    path = _filled_store(studies, designs, folder)
    return lambda: catalogue.listing(open_store(path))


def showing(studies: int, designs: int, folder: Path) -> Work:
    path = _filled_store(studies, designs, folder)
    return lambda: tuner.load_study("wanted", path).trials


CASES: dict[str, tuple[Callable[[int, Path], Work], int]] = {
    "Capacity": (capacity, 100),
    "Buffer": (buffer, 1000),
    "Phases, at capacity 32": (phases, 2),
    "Items of a trace, read and replayed": (trace, 100_000),
    "Designs, searched and logged": (designs, 2000),
    "Listing: studies of 500 trials": (lambda n, folder: listing(n, 500, folder), 20),
    "Listing 20 studies: trials of each": (partial(listing, 20), 500),
    "Opening one study: studies beside it": (lambda n, folder: showing(n, 500, folder), 20),
    "Opening one study: trials of each other": (partial(showing, 20), 500),
}


def main() -> None:
    print("| What grows | Size | Time | At ten times | Ratio |\n|---|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        for name, (prepare, size) in CASES.items():
            usual, large = (timed(prepare(n, Path(folder)), 3)[0] for n in (size, 10 * size))
            times = f"{duration(usual)} | {duration(large)}"
            print(f"| {name} | {size:,} | {times} | {large / usual:.1f} |", flush=True)


if __name__ == "__main__":
    main()
