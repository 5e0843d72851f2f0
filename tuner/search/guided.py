"""The search of a space too large to cover: regressions aim, TPE explores, a descent refines."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution

from tuner.search.descent import Descent
from tuner.search.ledger import Ledger
from tuner.search.modelled import ModelledSearch
from tuner.search.trial import Scalar, Trial, leaders, room
from tuner.spec.space import Choices, Point

#: Rounds without a gain after which a search stops, with no budget and with one.
_PATIENCE, _PERSISTENCE = 3, 200
_GAIN = 1e-6
#: TPE slows as its history grows, so it starts afresh after this many rounds.
_ROUNDS_PER_SAMPLER = 8
_PARETO_ROUNDS = 12
#: The most designs that the regressions choose: for a sole objective, for each of several, and
#: for the front between those.
_AIMED, _AIMED_AT_END, _AIMED_AT_FRONT = 80, 4, 50


def guided_search(ledger: Ledger, persist: bool) -> None:
    """Runs rounds until they stop paying. With `persist`, it goes on while it finds new designs.

    Nothing here depends on the budget, so a larger budget continues the same search.
    """
    spec = ledger.spec
    several = len(spec.goal.objectives) > 1
    rng = np.random.default_rng(spec.options.seed)
    dimensions = len(spec.space.variables)
    _aim(ledger, rng)
    descended: set[Point] = set()
    record, idle, barren = (math.inf, math.inf, math.inf), 0, 0
    for round_number in count():
        before = len(ledger.visited)
        if round_number % _ROUNDS_PER_SAMPLER == 0:
            sampler = _Sampler(ledger, int(rng.integers(2**31)))
        explored = [sampler.next_trial() for _ in range(8 + 4 * dimensions if round_number else 0)]
        descent = Descent(ledger, _scalar(ledger, round_number, rng))
        pool = filter(None, explored) if round_number and not several else ledger.visited.values()
        starts = [trial for trial in pool if several or trial.point not in descended]
        if starts:
            start = min(starts, key=descent.merit)
            descended |= {start.point, descent.run(start, wide=round_number % 2 == 1).point}
        if several:
            descent.widen(leaders(list(ledger.visited.values()))[1])
            finished = round_number + 1 >= _PARETO_ROUNDS
        else:
            best = min(map(descent.merit, ledger.visited.values()), default=record)
            gained = best[:2] < record[:2] or best[2] < record[2] - _GAIN * abs(best[2])
            record, idle = best, 0 if gained else idle + 1
            finished = idle >= (_PATIENCE if record[0] == 0 else 3 * _PATIENCE)
        barren = barren + 1 if len(ledger.visited) == before else 0
        if barren >= 2 * _ROUNDS_PER_SAMPLER or (idle >= _PERSISTENCE if persist else finished):
            return


def _aim(ledger: Ledger, rng: np.random.Generator) -> None:
    modelled, objectives = ModelledSearch(ledger, rng), len(ledger.spec.goal.objectives)
    turns = [_AIMED] if objectives == 1 else [_AIMED_AT_END] * objectives + [1] * _AIMED_AT_FRONT
    for turn, most in enumerate(turns):
        modelled.run(_scalar(ledger, turn, rng), most)


def _scalar(ledger: Ledger, round_number: int, rng: np.random.Generator) -> Scalar:
    """What a round minimises: each objective in turn, then random weightings of them all."""
    objectives = len(ledger.spec.goal.objectives)
    front = leaders(list(ledger.visited.values()))[1] if objectives > 1 else []
    if round_number < objectives or not front:
        index = round_number % objectives
        return lambda costs: costs[index]
    costs = np.nan_to_num([trial.costs for trial in front], posinf=1e150, neginf=-1e150)
    ideal, spans = costs.min(axis=0), np.ptp(costs, axis=0)
    weights = rng.dirichlet(np.ones(objectives)) / np.where(spans > 0, spans, 1)

    @np.errstate(all="ignore")
    def chebyshev(costs: Sequence[Any]) -> Any:
        distances = weights * (np.stack(costs, axis=-1) - ideal)
        return distances.max(axis=-1) + 1e-3 * distances.sum(axis=-1)

    return chebyshev


class _Sampler:
    """TPE on the fraction of the way along each axis, which makes dependent bounds a plain box."""

    def __init__(self, ledger: Ledger, seed: int) -> None:
        self._ledger, self._space = ledger, ledger.spec.space
        self._distributions: dict[str, BaseDistribution] = {
            variable.name: _distribution(variable) for variable in self._space.variables
        }
        with quiet_optuna():
            self._study = optuna.create_study(
                directions=["minimize"] * len(ledger.spec.goal.objectives),
                sampler=optuna.samplers.TPESampler(seed=seed, multivariate=True),
            )

    def next_trial(self) -> Trial | None:
        """A design that TPE suggests again is answered from the ledger."""
        with quiet_optuna():
            asked = self._study.ask(self._distributions)
            point = self._space.from_fractions([asked.params[name] for name in self._distributions])
            trial = None if point is None else self._ledger.trial(point)
            if trial is None or trial.result.status != "ok":
                grade, load = trial.shortfall if trial else (3, 0.0)
                asked.set_constraint("valid", 1e6 * (grade + min(load, 1e6)))
                self._study.tell(asked, [0.0] * len(self._study.directions))
                return trial
            for index, check in enumerate(trial.result.constraints):
                excess = math.log1p(min(max(-room(check), 1e-12), 1e300))
                asked.set_constraint(str(index), 0.0 if check.holds else excess)
            self._study.tell(asked, trial.costs)
        return trial


def _distribution(variable: object) -> BaseDistribution:
    if isinstance(variable, Choices) and not variable.ordered:
        size = len(variable.options)
        return CategoricalDistribution([(index + 0.5) / size for index in range(size)])
    return FloatDistribution(0, 1)


@contextmanager
def quiet_optuna() -> Iterator[None]:
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(level)
