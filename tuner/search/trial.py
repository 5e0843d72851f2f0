"""One evaluation of one design within a search, and the order of merit among them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tuner.assessment import Assessment
from tuner.results import Check, Result
from tuner.spec.space import Point

SCREENING_ITEMS = 100_000

#: Makes one cost of those of a design's objectives. They may be arrays, for many designs.
Scalar = Callable[[Sequence[Any]], Any]


class Run(NamedTuple):
    """How long a design is simulated, if it has to be. A `fresh` run has its own random numbers."""

    items: int = SCREENING_ITEMS
    fresh: bool = False


SCREENING = Run()


@dataclass(frozen=True)
class Trial:
    """`signs` turn the objectives into costs, which are minimised."""

    point: Point
    run: Run
    assessment: Assessment
    signs: tuple[int, ...]

    @property
    def result(self) -> Result:
        return self.assessment.result

    @property
    def final(self) -> bool:
        """Whether it can be recommended: a noisy estimate that picked a winner flatters it."""
        return self.result.status == "ok" and (self.run.fresh or not self.assessment.noisy)

    @cached_property
    def costs(self) -> tuple[float, ...]:
        values = self.result.objectives.values()
        return tuple(sign * value for sign, value in zip(self.signs, values, strict=False))

    @cached_property
    def shortfall(self) -> tuple[int, float]:
        """(0, 0) when feasible. Otherwise how bad: broken constraints, instability, no value."""
        result = self.result
        if result.status == "ok":
            broken = [check for check in result.constraints if not check.holds]
            return int(bool(broken)), sum(math.log1p(max(-room(c), 0)) for c in broken)
        if result.status == "unstable":
            return 2, result.measures.get("load", math.inf)
        return 3, 0.0


def merit(trial: Trial, scalar: Scalar) -> tuple[float, float, float]:
    """Lower is better: feasible designs by their cost, the others by their shortfall."""
    return *trial.shortfall, float(scalar(trial.costs)) if trial.result.status == "ok" else math.inf


def room(check: Check) -> float:
    """The margin as a share of the limit."""
    return check.margin / (abs(check.limit) if 0 < abs(check.limit) < math.inf else 1.0)


def pareto_front(trials: Sequence[Trial]) -> list[Trial]:
    """The trials that no other beats in one cost while matching it in the rest, in cost order."""
    left = sorted(trials, key=lambda trial: trial.costs)
    costs, indices, front = np.array([trial.costs for trial in left]), np.arange(len(left)), []
    while len(indices):
        first, rest = costs[indices[0]], costs[indices[1:]]
        front.append(left[indices[0]])
        indices = indices[1:][(rest < first).any(axis=1) | (rest == first).all(axis=1)]
    return front


def compromise(front: Sequence[Trial]) -> Trial:
    """The trial nearest to the ideal, with each cost scaled by its range on the front."""
    costs = np.nan_to_num([trial.costs for trial in front], posinf=1e150, neginf=-1e150)
    spans = np.ptp(costs, axis=0)
    scaled = (costs - costs.min(axis=0)) / np.where(spans > 0, spans, 1)
    return front[int(np.argmin((scaled**2).sum(axis=1)))]


def leaders(trials: Sequence[Trial]) -> tuple[Trial | None, list[Trial]]:
    """The best feasible trial, and the front if there are several objectives.

    The earliest wins a tie, as it does in Optuna.
    """
    feasible = [trial for trial in trials if trial.result.feasible]
    if not feasible:
        return None, []
    if len(feasible[0].costs) == 1:
        return min(feasible, key=lambda trial: trial.costs), []
    front = pareto_front(feasible)
    return compromise(front), front
