"""What an untried design may bring, from a regression of each measure on the designs tried.

The goal's own expressions are then worked out on the forecast measures. So a price on a parameter
is known exactly, and each measure is fitted on the scale that suits it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtr

from tuner.search.candidates import Candidates
from tuner.search.regression import DRAWS, Regression
from tuner.search.trial import Scalar, Trial
from tuner.spec.goal import Constraint, Objective
from tuner.spec.spec import Spec
from tuner_models.arrays import Floats

#: A range is this many standard deviations. Less than one favours gains that are near and likely.
_BOLDNESS = 0.5
#: A share of 0 is mostly one that is too small for the solver to tell.
_NIL = 1e-150
#: Among the measures, the name of the regression on whether a design has any.
_SOLVED = ""


class _Range(NamedTuple):
    """By scenario, draw and design. The ends may be either way round."""

    middle: Floats
    one_end: Floats
    other_end: Floats


def has_measures(trial: Trial) -> bool:
    results = [trial.result, *trial.result.scenarios.values()]
    values = (value for result in results for value in result.measures.values())
    return trial.result.status == "ok" and all(map(math.isfinite, values))


class Forecast:
    def __init__(self, spec: Spec, candidates: Candidates, rng: np.random.Generator) -> None:
        self._spec, self._candidates = spec, candidates
        self._regressions: dict[str, Regression] = defaultdict(
            lambda: Regression(candidates.groups, rng)
        )
        self._inverses: dict[str, Callable[[Floats], Floats]] = {}
        self._fixed = {
            name: np.array([[[reader.fixed.get(name)]] for reader in spec.readers], float)
            for expression in spec.goal.expressions
            for name in expression.parameters
        }

    def learn(self, trials: Sequence[Trial]) -> None:
        """At least two must have measures. The others teach where designs have none."""
        features = self._candidates.features(self._candidates.numbers(t.point for t in trials))
        solved = np.array([has_measures(trial) for trial in trials])
        results = [trial.result for trial, known in zip(trials, solved, strict=True) if known]
        by_scenario = [
            [result if each.name is None else result.scenarios[each.name] for result in results]
            for each in self._spec.scenarios
        ]
        for text, request in self._spec.goal.requests.items():
            values = np.array([[result.measures[text] for result in own] for own in by_scenario])
            share = self._spec.model.measure_named[request.name].share
            scaled, self._inverses[text] = _rescaled(values, share)
            self._regressions[text].fit(features[solved], scaled)
        if not solved.all():
            self._regressions[_SOLVED].fit(features, 2.0 * solved[None] - 1)

    def promise(self, numbers: Sequence[int], scalar: Scalar, record: float | None) -> Floats:
        """The logarithm of each candidate's expected gain on the best feasible `record`.

        While there is none, it is that of the chance of being feasible.
        """
        goal, features = self._spec.goal, self._candidates.features(numbers)
        known = self._fixed | self._candidates.parameters(numbers)
        # With this added, a value has all three axes, even if it varies along none.
        zeros = np.zeros((len(self._spec.scenarios), DRAWS, len(numbers)))
        with np.errstate(all="ignore"):
            ranges = {text: self._range(text, features) for text in goal.requests}
            chances = (_log_chance(constraint, known, ranges) for constraint in goal.constraints)
            logs = sum(chances, zeros).sum(axis=0)
            if _SOLVED in self._regressions:
                (mean,), (deviation,) = self._regressions[_SOLVED].predict(features)
                logs += log_ndtr(mean / deviation / _BOLDNESS)
            if record is not None:
                costs = {
                    objective.expression.text: self._cost(objective, known, ranges, zeros)
                    for objective in goal.objectives
                }
                cost, fall, _ = _propagated(lambda each: scalar(list(each.values())), {}, costs)
                logs += _log_gain(record - cost, fall + 1e-12 * abs(record) + 1e-300)
            return np.logaddexp.reduce(np.nan_to_num(logs, nan=-1e300, neginf=-1e300), axis=0)

    def _range(self, text: str, features: Floats) -> _Range:
        mean, deviation = self._regressions[text].predict(features)
        ends = mean, mean - _BOLDNESS * deviation, mean + _BOLDNESS * deviation
        return _Range(*map(self._inverses[text], ends))

    def _cost(
        self,
        objective: Objective,
        known: Mapping[str, Any],
        ranges: Mapping[str, _Range],
        zeros: Floats,
    ) -> _Range:
        """Over all scenarios. Only gains matter, so the range does not reach upwards."""
        own = _among(ranges, objective.expression.requests)
        value, fall, rise = _propagated(objective.expression.values, known, own)
        costs = objective.sign * value + zeros
        falls = (fall if objective.sign > 0 else rise) + zeros
        if self._spec.goal.scenarios == "mean":
            weights = np.array([scenario.weight for scenario in self._spec.scenarios])
            middle = np.tensordot(weights, costs, axes=1)
            low = middle - np.sqrt(np.tensordot(weights**2, falls**2, axes=1))
        else:
            middle, low = costs.max(axis=0), (costs - falls).max(axis=0)
        return _Range(middle, low, middle)


def _rescaled(values: Floats, share: bool) -> tuple[Floats, Callable[[Floats], Floats]]:
    """In logarithms, and the way back. A share often falls exponentially, so it takes two."""
    if share and values.max() < 1 - 1e-12:
        return np.log(-np.log(np.maximum(values, _NIL))), lambda logs: np.exp(-np.exp(logs))
    if values.min() < 0 or not values.any():
        return values, lambda scaled: scaled
    floor = 0.0 if values.all() else max(values[values > 0].min() / 10, _NIL)
    return np.log(values + floor), lambda logs: np.exp(logs) - floor


def _among(ranges: Mapping[str, _Range], names: Collection[str]) -> dict[str, _Range]:
    return {name: each for name, each in ranges.items() if name in names}


def _propagated(
    function: Callable[[Mapping[str, Any]], Any],
    known: Mapping[str, Any],
    ranges: Mapping[str, _Range],
) -> tuple[Floats, Floats, Floats]:
    """A function of independent ranges: its value, and how far it may fall and rise."""
    middles = {**known, **{name: each.middle for name, each in ranges.items()}}
    value, falls, rises = function(middles), 0.0, 0.0
    for name, (_, *ends) in ranges.items():
        changes = [function({**middles, name: end}) - value for end in ends]
        falls = falls + np.fmin(np.fmin(*changes), 0) ** 2
        rises = rises + np.fmax(np.fmax(*changes), 0) ** 2
    return value, np.sqrt(falls), np.sqrt(rises)


def _log_chance(
    constraint: Constraint, known: Mapping[str, Any], ranges: Mapping[str, _Range]
) -> Floats:
    own = _among(ranges, {*constraint.subject.requests, *constraint.limit.requests})
    excess, fall, rise = _propagated(partial(_excess, constraint), known, own)
    deviation = np.where(excess > 0, fall, rise) + 1e-150
    return log_ndtr(np.clip(-excess / deviation, -1e4, 1e4))


def _excess(constraint: Constraint, known: Mapping[str, Any]) -> Floats:
    """Above 0 where it is broken. Between positive sides, it is half the log of their ratio."""
    subject, limit = constraint.subject.values(known), constraint.limit.values(known)
    size = 2 * np.sqrt(np.abs(subject * limit))
    return constraint.sign * np.arcsinh((subject - limit) / np.where(limit == 0, 1, size + 1e-150))


def _log_gain(mean: Floats, deviation: Floats) -> Floats:
    """log E[max(X, 0)] of a normal X, which stays accurate where that is tiny."""
    z = np.clip(mean / deviation, -1e4, 30)
    peak = 1 / math.sqrt(2 * math.pi)
    near = np.log(peak * np.exp(-z * z / 2) + z * ndtr(z))
    far = np.log(peak + z / 2 * erfcx(-z / math.sqrt(2))) - z * z / 2
    return np.where(z < 30, np.where(z > -1, near, far) + np.log(deviation), np.log(mean))
