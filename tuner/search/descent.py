"""Local improvement of one design: along each axis, then along the ridges between axes."""

import math
from collections.abc import Callable, Sequence

from tuner.search.ledger import Ledger
from tuner.search.polish import polish
from tuner.search.trial import Scalar, Trial, merit
from tuner.spec.space import Axis, Choices, Point

#: A continuous axis is walked as this many steps: coarsely at first, and finely at the end.
_COARSE, _FINE = 32, 2**14
_RIDGE_STEPS = (1, 2, 3)
_NOISE = 1e-10
_MOST_WIDENED = 40


class Descent:
    def __init__(self, ledger: Ledger, scalar: Scalar) -> None:
        self._ledger, self._space, self._scalar = ledger, ledger.spec.space, scalar
        self._indices = range(len(self._space.variables))

    def merit(self, trial: Trial) -> tuple[float, float, float]:
        return merit(trial, self._scalar)

    def run(self, trial: Trial, wide: bool) -> Trial:
        """A design that no move along an axis or a ridge improves.

        A `wide` descent starts with long steps, which can cross a plateau or a hill.
        """
        trial = self._settle(trial, self._indices, wide=wide or trial.shortfall[0] > 0)
        while True:
            start = trial
            for index in self._indices:
                trial = self._follow_ridge(trial, index)
            if not self._better(trial, start):
                break
        for index in self._continuous(trial, self._indices):
            if not trial.assessment.noisy:
                trial = self._line(trial, index, _FINE // _COARSE // 2, _FINE)
        return trial

    def widen(self, front: Sequence[Trial]) -> None:
        """Tries the neighbours of designs spread along a Pareto front."""
        spread = front[:: len(front) // _MOST_WIDENED + 1]
        moves = (
            self._moved(t.point, i, way) for t in spread for i in self._indices for way in (1, -1)
        )
        self._ledger.trials([point for point in moves if point is not None])

    def _better(self, trial: Trial, other: Trial) -> bool:
        for new, old in zip(self.merit(trial), self.merit(other), strict=True):
            if new != old and not math.isclose(new, old, rel_tol=_NOISE):
                return new < old
        return False

    def _continuous(self, trial: Trial, indices: Sequence[int]) -> list[int]:
        axes = ((index, self._space.axis(index, trial.point)) for index in indices)
        return [index for index, axis in axes if axis and math.isinf(axis.count)]

    def _settle(self, trial: Trial, indices: Sequence[int], wide: bool = False) -> Trial:
        """One pass along each of the axes. A `wide` pass starts with long steps."""
        for index in indices:
            axis = self._space.axis(index, trial.point)
            if axis is not None:
                steps = _COARSE if math.isinf(axis.count) else int(axis.count)
                trial = self._line(trial, index, max(1, steps // 8) if wide else 1)
        continuous = self._continuous(trial, indices)
        if continuous and trial.result.status == "ok" and not trial.assessment.noisy:
            tried = polish(self._ledger, trial, continuous, self._scalar)
            trial = min([trial, *tried], key=self.merit)
        return trial

    def _follow_ridge(self, trial: Trial, index: int) -> Trial:
        """Moves along one axis while the others adapt, as the edge of a constraint demands."""
        others = [other for other in self._indices if other != index]
        if not others:
            return trial
        for step in _RIDGE_STEPS[:1] if self._continuous(trial, others) else _RIDGE_STEPS:
            moved = self._line(trial, index, step, adapt=lambda t: self._settle(t, others))
            if moved is not trial:
                return moved
        return trial

    def _line(
        self,
        trial: Trial,
        index: int,
        step: int,
        resolution: int = _COARSE,
        adapt: Callable[[Trial], Trial] = lambda trial: trial,
    ) -> Trial:
        """Pattern search: the step doubles while it pays, and halves when it does not."""
        variable = self._space.variables[index]
        if isinstance(variable, Choices) and not variable.ordered:
            own = trial.point[index]
            steps = [] if own is None else [at - int(own) for at in variable.neighbours(int(own))]
            points = [self._moved(trial.point, index, each) for each in steps]
            tried = [adapt(self._ledger.trial(point)) for point in points if point is not None]
            best = min([trial, *tried], key=self.merit)
            return best if self._better(best, trial) else trial
        way, growing = 1, True
        while step >= 1:
            for attempt in (way, -way):
                point = self._moved(trial.point, index, attempt * step, resolution)
                moved = None if point is None else adapt(self._ledger.trial(point))
                if moved is not None and self._better(moved, trial):
                    trial, way, step = moved, attempt, step * 2 if growing else step
                    break
            else:
                step, growing = step // 2, False
        return trial

    def _moved(
        self, point: Point, index: int, steps: int, resolution: int = _COARSE
    ) -> Point | None:
        """The design that many steps along an axis, or None if that is no other design."""
        axis, position = self._space.axis(index, point), point[index]
        if axis is None or position is None:
            return None
        wanted = list(point)
        wanted[index] = _along(axis, position, steps, resolution)
        moved = self._space.nearest(wanted)
        return None if moved == point else moved


def _along(axis: Axis, position: float, steps: int, resolution: int) -> float:
    if axis.step is not None:
        return position + steps * axis.step
    return axis.from_fraction(min(max(axis.fraction(position) + steps / resolution, 0), 1))
