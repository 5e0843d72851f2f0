"""Timing, shared by the benchmarks. Import it first: it gives every contestant one BLAS thread."""

import os
import subprocess
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

for _variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ[_variable] = "1"

_Answer = TypeVar("_Answer")


class Process(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def timed(work: Callable[[], _Answer], repeats: int = 1) -> tuple[float, _Answer]:
    """The least CPU time over the repeats, each with empty caches, and the answer."""
    least = float("inf")
    for _ in range(repeats):
        forget()
        start = time.process_time()
        answer = work()
        least = min(least, time.process_time() - start)
    return least, answer


def in_turns(rounds: int, *works: Callable[[], tuple[float, Any]]) -> list[tuple[float, Any]]:
    """The least time of each, with its answer. Taking turns shares out a machine's slow spells."""
    runs = [[work() for work in works] for _ in range(rounds)]
    return [min(own, key=lambda run: run[0]) for own in zip(*runs, strict=True)]


def timed_process(command: Sequence[str]) -> Process:
    """Wall time and peak memory of a whole command."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed.")
    return Process(time.perf_counter() - start, usage.ru_maxrss / 1000, output)


def forget() -> None:
    """The solvers' caches are keyed by the arrival and service objects, so new ones empty them."""
    from tuner_models.distributions import arrival_kinds, recorded, service

    for module in (arrival_kinds, recorded, service):
        for cached in [each for each in vars(module).values() if hasattr(each, "cache_clear")]:
            cached.cache_clear()


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{seconds * 1000:.3g} ms"
