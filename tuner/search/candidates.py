"""The designs that a modelled search weighs, and what is known of them without a solver."""

import math
from collections.abc import Iterable

import numpy as np

from tuner.search.features import encodings
from tuner.spec.space import Choices, Point
from tuner.spec.spec import Spec
from tuner_models.arrays import Floats, Integers
from tuner_models.errors import Conflict, InvalidParameter
from tuner_models.measures import Request

#: A space of up to so many designs is weighed whole. Of a larger one, a sample starts it off.
_WHOLE, _SAMPLE = 1000, 600
_CLUSTERED, _CLUSTERING_ROUNDS = 60, 8
#: The sample spans about 1. A load far outside it would cost the regressions their accuracy.
_FARTHEST = 10
_LOAD = Request("load")


class Candidates:
    """Numbered designs. An `open` one is not known to be unstable or in conflict.

    Where a formula gives the load, that is a feature too: delays have a pole where it reaches 1.
    """

    def __init__(self, spec: Spec, rng: np.random.Generator) -> None:
        self._spec, self._space, self._rng = spec, spec.space, rng
        self._requests = list(dict.fromkeys([*spec.goal.requests.values(), _LOAD]))
        self._names = {name for each in spec.goal.expressions for name in each.parameters}
        self._names &= {variable.name for variable in spec.space.variables}
        self.points: list[Point] = []
        self.open: list[bool] = []
        self._numbers: dict[Point, int] = {}
        self._rows: list[list[float]] = []
        self._chosen: list[dict[str, float]] = []
        self._loads: list[float] = []
        self._whole = self._space.size(_WHOLE) <= _WHOLE
        fractions = rng.random((_SAMPLE, len(self._space.variables))).tolist()
        points = self._space.points() if self._whole else map(self._space.from_fractions, fractions)
        sample = [point for point in points if point is not None]
        self._encodings = encodings(self._space, sample)
        self.numbers(sample)
        if any(self.open):
            self._set_scales()

    def numbers(self, points: Iterable[Point]) -> list[int]:
        """A design that is not yet a candidate becomes one."""
        return [self._numbers[p] if p in self._numbers else self._added(p) for p in points]

    def features(self, numbers: Iterable[int]) -> Floats:
        numbers = list(numbers)
        rows = np.column_stack([[self._rows[n] for n in numbers], self._strains(numbers)])
        return np.nan_to_num((rows - self._centre) / self._scale).clip(-_FARTHEST, _FARTHEST)

    def parameters(self, numbers: Iterable[int]) -> dict[str, Floats]:
        """The searched parameters that the goal names."""
        chosen = [self._chosen[number] for number in numbers]
        return {name: np.array([each.get(name) for each in chosen], float) for name in self._names}

    def spread(self, count: int) -> list[int]:
        """Open designs that each stand for a part of the space, by k-means on a few of them."""
        some = self._rng.permutation(np.flatnonzero(self.open))[:_CLUSTERED]
        features = self.features(some)
        centres = features[:count].copy()
        for _ in range(_CLUSTERING_ROUNDS):
            nearest = ((features[:, None] - centres) ** 2).sum(axis=2).argmin(axis=1)
            for own in np.unique(nearest):
                centres[own] = features[nearest == own].mean(axis=0)
        return some[((features[:, None] - centres) ** 2).sum(axis=2).argmin(axis=0)].tolist()

    def around(self, point: Point, count: int) -> list[int]:
        """Designs at all distances up to a fifth of each range, unless the sample has them all."""
        if self._whole:
            return []
        axes = [self._space.axis(index, point) for index in range(len(point))]
        # With many variables, a move in all of them at once is hardly ever for the better.
        share, found = min(1.0, 4 / len(point)), []
        for reach in 10 ** self._rng.uniform(-3, -0.7, count):
            wanted = list(point)
            for index, (axis, variable) in enumerate(zip(axes, self._space.variables, strict=True)):
                if axis is None or (at := point[index]) is None or self._rng.random() > share:
                    continue
                if isinstance(variable, Choices) and not variable.ordered:
                    other = self._rng.random() < 0.3
                    wanted[index] = int(self._rng.integers(int(axis.count))) if other else at
                else:
                    span = at * math.log(axis.high / axis.low) if axis.log else axis.high - axis.low
                    step = max(reach * span, 0.7 * (axis.step or 0))
                    wanted[index] = at + float(step * self._rng.normal())
            found.append(self._space.nearest(wanted))
        return self.numbers(each for each in found if each is not None)

    def in_conflict(self, number: int) -> bool:
        """By the model's whole check, which is too slow to make of every candidate."""
        try:
            for values in self._spec.values(self.points[number]):
                self._spec.model.build(values)
        except InvalidParameter as refusal:
            # Any other refusal is the study's fault, which an evaluation reports.
            self.open[number] = not isinstance(refusal, Conflict)
        return not self.open[number]

    def _added(self, point: Point) -> int:
        self._numbers[point] = len(self.points)
        self.points.append(point)
        self._rows.append([x for each in self._encodings for own in each(point) for x in own])
        self._chosen.append(self._space.chosen(point))
        load, possible = self._glance(point)
        self._loads.append(load)
        self.open.append(possible)
        return self._numbers[point]

    def _glance(self, point: Point) -> tuple[float, bool]:
        """The highest load of any scenario, or not a number; and whether the design is open."""
        glance = self._spec.model.glance
        try:
            seen = [glance(values, self._requests) for values in self._spec.values(point)]
        except InvalidParameter as refusal:
            return math.nan, not isinstance(refusal, Conflict)
        loads = np.array([outcome.values.get(_LOAD, math.nan) for outcome in seen])
        return float(loads.max()), all(outcome.status != "unstable" for outcome in seen)

    def _strains(self, numbers: Iterable[int]) -> Floats:
        loads = np.array([self._loads[number] for number in numbers])
        return np.log1p(loads) if self._may_overload else -np.log(np.maximum(1 - loads, 1e-6))

    def _set_scales(self) -> None:
        numbers = np.flatnonzero(self.open)
        self._may_overload = any(self._loads[number] >= 1 for number in numbers)
        strains = self._strains(numbers)
        strains = strains[np.isfinite(strains)]
        varies = len(strains) > 0 and strains.std() > 1e-9
        self._centre = np.mean([self._rows[number] for number in numbers], axis=0)
        self._centre = np.append(self._centre, strains.mean() if varies else math.nan)
        self._scale = np.ones(len(self._centre))
        self._scale[-1] = 3.5 * strains.std() if varies else 1.0
        widths = [len(own) for each in self._encodings for own in each(self.points[0])]
        #: For each feature, the number of its group.
        self.groups: Integers = np.repeat(np.arange(len(widths) + 1), [*widths, 1])
