"""A study searched as an Optuna user would: `suggest` with dependent bounds, and constraints."""

import math
from collections.abc import Callable

import optuna

from tuner.search.ledger import Ledger
from tuner.search.trial import Trial, room
from tuner.spec.space import Choices, Point, Space


def search(sampler: type, ledger: Ledger, evaluated: Callable[[Trial], None]) -> None:
    def objective(asked: optuna.Trial) -> float:
        trial = ledger.trial(_suggested(asked, ledger.spec.space))
        evaluated(trial)
        asked.set_constraint("solved", trial.shortfall[1] + 1e3 if trial.shortfall[0] > 1 else 0)
        for index, check in enumerate(trial.result.constraints):
            asked.set_constraint(str(index), math.asinh(-room(check)))
        return trial.costs[0] if trial.costs else math.inf

    optuna.logging.set_verbosity(optuna.logging.CRITICAL)
    study = optuna.create_study(sampler=sampler(seed=ledger.spec.options.seed))
    study.optimize(objective, n_trials=ledger.spec.options.trials)


def _suggested(asked: optuna.Trial, space: Space) -> Point:
    point: Point = ()
    for index, variable in enumerate(space.variables):
        if (axis := space.axis(index, point)) is None:
            point += (None,)
        elif not axis.count:
            raise optuna.TrialPruned
        elif isinstance(variable, Choices):
            point += (asked.suggest_categorical(variable.name, range(int(axis.count))),)
        else:
            point += (axis.at(asked.suggest_int(variable.name, 0, int(axis.count) - 1)),)
    return point
