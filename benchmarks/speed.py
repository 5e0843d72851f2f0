"""Our speed beside peers from PyPI, in one run. It stops if any two answers disagree.

python3 run.py --with benchmark python benchmarks/speed.py
"""

import json
import math
import random
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from timing import duration, in_turns, timed, timed_process

# isort: split
import numpy as np

import tuner
from tuner.spec.spec import load_spec
from tuner_models import driver
from tuner_models.measures import Request
from tuner_models.model import Effort, Outcome

ROUNDS = 5
ONE_DESIGN, ONE_ANSWER = (8, 10, 100, 50), 25.6880891159
SEARCH = {
    "model": "batch-queue",
    "system": {
        "slot": 1,
        "arrivals": {"kind": "poisson", "rate": 2},
        "service": {"kind": "geometric", "base": 8, "per_item": 0.2},
    },
    "design": {"capacity": {"min": 1, "max": 128}, "threshold": {"min": 1, "max": "capacity"}},
    "goal": {"minimize": "mean_sojourn"},
}

#: The work, the peer, our time, and the peer's time for the same work.
Row = tuple[str, str, float, float]


def agree(ours: float, theirs: float, within: float) -> None:
    if not math.isclose(ours, theirs, rel_tol=within):
        raise SystemExit(f"The answers differ: {ours} and {theirs}.")


def markovian(
    rate: float, mean: float, capacity: int, threshold: int, buffer: int | None = None
) -> dict[str, Any]:
    system = {
        "arrivals": {"kind": "poisson", "rate": rate},
        "service": {"kind": "exponential", "mean": mean},
    }
    design = {"capacity": capacity, "threshold": threshold} | ({"buffer": buffer} if buffer else {})
    return {"model": "batch-queue", "system": system, "design": design}


def mean_wait(*design: Any) -> float:
    return tuner.evaluate(markovian(*design), ["mean_wait"]).measures["mean_wait"]


def one_design() -> Iterator[Row]:
    from peers import with_line, with_most_queue

    for truncation in count(2000, 250):
        most_queue = partial(with_most_queue.mean_wait, truncation, *ONE_DESIGN)
        if math.isclose(most_queue(), ONE_ANSWER, rel_tol=1e-4):
            break
    (ours, answer), (slowest, _), *runs = in_turns(
        ROUNDS,
        partial(timed, partial(mean_wait, *ONE_DESIGN), 100),
        partial(timed, most_queue),
        *(
            partial(timed, partial(with_line.mean_wait, solver, *ONE_DESIGN), 3)
            for solver in with_line.SOLVERS.values()
        ),
    )
    agree(answer, ONE_ANSWER, 1e-10)
    (theirs, other), fastest = min(zip(runs, with_line.SOLVERS, strict=True))
    agree(answer, other, 1e-6)
    yield "Mean wait of one design", f"LINE, {fastest}", ours, theirs
    yield "Mean wait of one design", f"most-queue, cut at {truncation:,}", ours, slowest


def all_designs() -> Iterator[Row]:
    spec, wanted = load_spec(SEARCH), Request("mean_sojourn")
    designs = [spec.values(point)[0] for point in spec.space.points()]

    def solved(values: list[Any]) -> list[Any]:
        return [each.values.get(wanted) for each in driver.solve(spec.model, values, [wanted])]

    ours, together = timed(partial(solved, designs), ROUNDS)
    apart = [timed(partial(solved, [values])) for values in designs]
    for one, (_, (other,)) in zip(together, apart, strict=True):
        agree(one or 0, other or 0, 1e-9)
    theirs = sum(seconds for seconds, _ in apart)
    yield f"All {len(designs):,} designs", "one solve for each design", ours, theirs


def whole_command() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        study, peer = Path(folder, "study.json"), Path(__file__).parent / "peers" / "with_optuna.py"
        study.write_text(json.dumps(SEARCH))
        tune = ["-m", "tuner", "tune", str(study), "--json", "--storage", f"{folder}/ours"]
        # The first run fills the compile cache, which both then use.
        timed_process([sys.executable, *tune[:-1], f"{folder}/first"])
        ours = timed_process([sys.executable, *tune])
        theirs = timed_process([sys.executable, str(peer), str(study), f"{folder}/theirs", "1000"])
    found = json.loads(ours.output)
    best = found["best"]["measures"]["mean_sojourn"]
    if not found["proven"] or best > float(theirs.output) * (1 + 1e-12):
        raise SystemExit(f"TPE found {theirs.output.strip()}, and we found {best}.")
    work = f"`tuner tune` on them, logged and proven, in {ours.megabytes:.0f} MB"
    yield work, "Optuna TPE, 1,000 trials", ours.seconds, theirs.seconds


def simulation() -> Iterator[Row]:
    for design in ((0.5, 1, 1, 1), (0.5, 10, 8, 4), ONE_DESIGN, (0.5, 10, 8, 4, 20)):
        yield _simulated(*design)


def _simulated(rate: float, mean: float, capacity: int, *more: int) -> Row:
    """Times are for a million items, warm-up included. Both are checked against the exact wait."""
    from peers import with_simpy

    spec, wanted = load_spec(markovian(rate, mean, capacity, *more)), Request("mean_wait")
    effort = Effort(items=40_000_000)

    def with_us() -> Outcome:
        return driver.solve(spec.model, spec.values(()), [wanted], "simulate", effort)[0]

    def with_them() -> float:
        draws = random.Random(0)
        gaps = (draws.expovariate(rate) for _ in range(1_000_000))
        return with_simpy.mean_wait(gaps, lambda n: draws.expovariate(1 / mean), capacity, *more)

    (ours, outcome), (theirs, other) = in_turns(
        ROUNDS, partial(timed, with_us, 3), partial(timed, with_them)
    )
    exact = mean_wait(rate, mean, capacity, *more)
    agree(outcome.values[wanted], exact, 0.05)
    agree(other, exact, 0.2)
    ours *= 1e6 / (outcome.diagnostics["items"] + outcome.diagnostics["warm_up_items"])
    buffer = f", buffer {more[1]}" if more[1:] else ""
    return f"Simulating a million items, capacity {capacity}{buffer}", "SimPy", ours, theirs


def replay() -> Iterator[Row]:
    from peers import with_simpy

    gaps = np.random.default_rng(0).exponential(0.1, 2_000_000).round(9)
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/gaps.txt", gaps, "%.9f")
        arrivals = {"kind": "trace", "file": f"{folder}/gaps.txt", "holds": "gaps", "unit": "s"}
        service = {"kind": "fixed", "base": "0.4 s", "per_item": "0.03 s"}
        system = {"arrivals": arrivals, "service": service, "capacity": 8}
        spec = load_spec({"model": "batch-queue", "system": system})
    wanted, listed = Request("mean_wait"), gaps.tolist()
    (ours, (outcome,)), (theirs, other) = in_turns(
        ROUNDS,
        partial(timed, lambda: driver.solve(spec.model, spec.values(()), [wanted]), 10),
        partial(timed, lambda: with_simpy.mean_wait(listed, lambda n: 0.4 + 0.03 * n, 8, 1)),
    )
    agree(outcome.values[wanted], other, 1e-4)
    yield "Replaying a million items, capacity 8", "SimPy", ours / 2, theirs / 2


# The command comes first: the peak memory of a child process starts at that of its parent.
BENCHMARKS = (whole_command, one_design, all_designs, simulation, replay)


def main(names: list[str]) -> None:
    print("| Work | Beside | Ours | Theirs | Ratio |\n|---|---|---:|---:|---:|")
    for benchmark in BENCHMARKS:
        if benchmark.__name__ in names or not names:
            for work, peer, ours, theirs in benchmark():
                times = f"{duration(ours)} | {duration(theirs)}"
                print(f"| {work} | {peer} | {times} | {theirs / ours:,.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
