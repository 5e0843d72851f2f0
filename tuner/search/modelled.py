"""Bayesian optimisation: tries the design with the largest expected gain, again and again.

It only proposes designs. Whether one is better, or feasible, is decided by its own evaluation.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np

from tuner.search.candidates import Candidates
from tuner.search.forecast import Forecast, has_measures
from tuner.search.ledger import Ledger
from tuner.search.trial import Scalar, Trial, merit

#: A smaller share of the best cost does not count as a gain.
_GAIN = 1e-4
#: It stops after so many designs in a row without a gain, and one more for each feature.
_PATIENCE = 6
#: The regressions learn from at most so many designs: half the best, half spread over the rest.
_MOST_LEARNED = 64
#: Before each choice, so many times, new candidates are put around the most promising ones.
_REFINEMENTS, _PROMISING, _AROUND = 2, 6, 8
#: So many of the most promising are weighed again next time, beside the first sample.
_KEPT = 300


class ModelledSearch:
    def __init__(self, ledger: Ledger, rng: np.random.Generator) -> None:
        self._ledger, self._rng = ledger, rng
        self._candidates = Candidates(ledger.spec, rng)
        self._forecast = Forecast(ledger.spec, self._candidates, rng)
        self._sample = range(len(self._candidates.points))
        self._kept: list[int] = []

    def run(self, scalar: Scalar, most: int) -> None:
        """Tries at `most` so many designs, and stops sooner once they bring no gain."""
        ledger, candidates, ranked = self._ledger, self._candidates, partial(merit, scalar=scalar)
        if not any(candidates.open):
            return
        if sum(map(has_measures, ledger.visited.values())) <= len(ledger.spec.space.variables):
            for number in candidates.spread(len(ledger.spec.space.variables) + 1):
                if not candidates.in_conflict(number):
                    ledger.trial(candidates.points[number])
        idle = 0
        for _ in range(most):
            trials = sorted(ledger.visited.values(), key=ranked)
            left = (n for n in self._by_promise(trials, scalar) if not candidates.in_conflict(n))
            if (chosen := next(left, None)) is None:
                return
            new = ranked(ledger.trial(candidates.points[chosen]))
            old = ranked(trials[0]) if trials else new
            gained = new[:2] < old[:2] or new < (*old[:2], old[2] - _GAIN * abs(old[2]))
            idle = 0 if gained else idle + 1
            if idle >= _PATIENCE + len(candidates.groups):
                return

    def _by_promise(self, trials: list[Trial], scalar: Scalar) -> list[int]:
        """The untried candidates, best first, from the trials in order of merit."""
        candidates, half = self._candidates, _MOST_LEARNED // 2
        learned = trials[:half] + trials[half :: (len(trials) - 1) // half or 1]
        if sum(map(has_measures, learned)) < 2:
            return self._rng.permutation(self._untried(self._sample)).tolist()
        self._forecast.learn(learned)
        record = scalar(trials[0].costs) if trials[0].result.feasible else None
        promise: dict[int, float] = {}

        def weigh(numbers: Iterable[int]) -> list[int]:
            if new := [number for number in self._untried(numbers) if number not in promise]:
                logs = self._forecast.promise(new, scalar, record)
                promise.update(zip(new, logs.tolist(), strict=True))
            return sorted(promise, key=promise.__getitem__, reverse=True)

        order = weigh([*self._sample, *self._kept])
        for _ in range(_REFINEMENTS):
            centres = [trials[0].point, *(candidates.points[n] for n in order[:_PROMISING])]
            order = weigh(n for point in centres for n in candidates.around(point, _AROUND))
        self._kept = order[:_KEPT]
        return order

    def _untried(self, numbers: Iterable[int]) -> list[int]:
        candidates, visited = self._candidates, self._ledger.visited
        wanted = (number for number in dict.fromkeys(numbers) if candidates.open[number])
        return [number for number in wanted if candidates.points[number] not in visited]
