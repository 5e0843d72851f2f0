"""Refines the continuous parameters of one design with scipy's SLSQP."""

import math
import warnings
from collections.abc import Sequence

import numpy as np

from tuner.search.ledger import Ledger
from tuner.search.trial import Scalar, Trial, room
from tuner.spec.space import Point
from tuner_models.arrays import Floats

#: SLSQP ends on the edge of a constraint, so it aims this share of the limit inside it.
_INSIDE = 5e-7
_DIFFERENCE = 1e-4
_ITERATIONS = 12


class _Undefined(Exception):
    """A step reached a design with no finite value, where SLSQP cannot go on."""


def polish(ledger: Ledger, start: Trial, indices: Sequence[int], scalar: Scalar) -> list[Trial]:
    """The trials made on the way. Only the variables at `indices` move."""
    from scipy.optimize import minimize

    space, tried = ledger.spec.space, []

    def trial_at(fractions: Floats) -> Trial:
        point: Point | None = start.point
        for index, fraction in zip(indices, np.clip(fractions, 0, 1).round(10), strict=True):
            if point is None or (axis := space.axis(index, point)) is None:
                raise _Undefined
            position = axis.from_fraction(float(fraction))
            point = space.nearest([*point[:index], position, *point[index + 1 :]])
        if point is None:
            raise _Undefined
        tried.append(trial := ledger.trial(point))
        if trial.result.status != "ok" or not math.isfinite(scalar(trial.costs)):
            raise _Undefined
        return trial

    def margins(fractions: Floats) -> list[float]:
        checks = trial_at(fractions).result.constraints
        return [math.asinh(max(min(room(check), 1e300), -1e300)) - _INSIDE for check in checks]

    size = abs(scalar(start.costs)) or 1.0
    axes = [(space.axis(index, start.point), start.point[index]) for index in indices]
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            minimize(
                lambda fractions: scalar(trial_at(fractions).costs) / size,
                [axis.fraction(position or 0.0) for axis, position in axes if axis],
                method="SLSQP",
                bounds=[(0, 1)] * len(indices),
                constraints=[{"type": "ineq", "fun": margins}] if start.result.constraints else [],
                options={"maxiter": _ITERATIONS, "ftol": 2e-7, "eps": _DIFFERENCE},
            )
    except _Undefined:
        pass
    return tried
