"""How often and how soon a budgeted search reaches a known optimum, beside TPE and random search.

A run has reached it at its first feasible design within 0.1%. An evaluation is a call of the
evaluator. Optuna's samplers call it again for a design that they repeat, so their distinct designs
are counted as well. A simulated design has the same random numbers in every run.
"""

import argparse
import json
import math
import statistics
import tomllib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import optuna
from peers import with_samplers

from tuner.assessment import Assessment
from tuner.search.ledger import BudgetSpent, Ledger, Runner, assess_block
from tuner.search.strategy import search
from tuner.search.trial import SCREENING, Run, Trial
from tuner.spec.space import Point
from tuner.spec.spec import Spec, load_spec

HERE = Path(__file__).parent
SETS = {
    title: tomllib.loads((HERE / f"{name}.toml").read_text())
    for title, name in (("Tuned on", "search_problems"), ("Held out", "search_problems_held_out"))
}
PROBLEMS = {name: problem for problems in SETS.values() for name, problem in problems.items()}
OPTIMA = HERE / "search_optima.json"
WITHIN = 1e-3

#: Searches with a ledger, and tells of every evaluation.
Method = Callable[[Ledger, Callable[[Trial], None]], None]


class Cost(NamedTuple):
    """Of one run. One that never got there is charged what it had spent, which flatters it."""

    reached: bool
    evaluations: int
    designs: int


class Reached(Exception):
    """Ends a run."""


def enumerated(spec: Spec) -> dict[str, object]:
    sign, best, count = spec.goal.objectives[0].sign, (math.inf, {}), 0
    variables = spec.space.variables
    shared = [at for at, each in enumerate(variables) if each.name in spec.model.shares_work]

    def apart(point: Point) -> list[float]:
        return [position or 0 for at, position in enumerate(point) if at not in shared]

    for _, block in groupby(sorted(spec.space.points(), key=apart), key=apart):
        for found in assess_block(spec, list(block), SCREENING):
            count += 1
            if found.result.feasible:
                (value,) = found.result.objectives.values()
                best = min(best, (sign * value, found.result.design), key=lambda each: each[0])
    return {"designs": count, "cost": best[0], "design": best[1]}


def remembering(spec: Spec) -> Runner:
    """Solves each design of `spec` once, whichever run asks."""
    known: dict[Point, Assessment] = {}

    def runner(_: Spec, blocks: Sequence[Sequence[Point]], run: Run) -> Iterator[list[Assessment]]:
        for block in blocks:
            if new := [point for point in block if point not in known]:
                known.update(zip(new, assess_block(spec, new, run), strict=True))
            yield [known[point] for point in block]

    return runner


def cost_of(method: Method, ledger: Ledger, optimum: float) -> Cost:
    seen: list[Point] = []

    def evaluated(trial: Trial) -> None:
        seen.append(trial.point)
        if trial.result.feasible and trial.costs[0] <= optimum + WITHIN * abs(optimum):
            raise Reached

    try:
        with suppress(BudgetSpent):
            method(ledger, evaluated)
    except Reached:
        return Cost(True, len(seen), len(set(seen)))
    return Cost(False, len(seen), len(set(seen)))


def ours(ledger: Ledger, evaluated: Callable[[Trial], None]) -> None:
    told = 0

    def watch(stage: str, done: int, total: int | None) -> None:
        nonlocal told
        for trial in list(ledger.visited.values())[told:]:
            told += 1
            evaluated(trial)

    ledger.progress = watch
    search(ledger)


METHODS: dict[str, Method] = {
    "ours": ours,
    "TPE": partial(with_samplers.search, optuna.samplers.TPESampler),
    "random": partial(with_samplers.search, optuna.samplers.RandomSampler),
}


def costs_of(name: str, methods: Sequence[str], seeds: int, budget: int) -> dict[str, list[Cost]]:
    known, runner = json.loads(OPTIMA.read_text())[name], remembering(load_spec(PROBLEMS[name]))

    def run(method: str, seed: int) -> Cost:
        # Our search would cover a space that fits its budget, in no useful order.
        trials = min(budget, known["designs"] - 1) if method == "ours" else budget
        ledger = Ledger(load_spec(PROBLEMS[name], seed=seed, trials=trials), runner=runner)
        return cost_of(METHODS[method], ledger, known["cost"])

    return {method: [run(method, seed) for seed in range(seeds)] for method in methods}


def row(title: str, designs: str, costs: dict[str, list[Cost]]) -> str:
    cells = []
    for method, runs in costs.items():
        reached, evaluations, distinct = zip(*runs, strict=True)
        cells += [f"{sum(reached)}", f"{statistics.mean(evaluations):.0f}"]
        if method == "ours":
            cells.append(f"{max(evaluations)}")
        elif method == "TPE":
            cells.append(f"{statistics.mean(distinct):.0f}")
    return f"| {title} | {designs} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--enumerate", action="store_true", help="find the optima again")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--budget", type=int, default=1000)
    parser.add_argument("--methods", nargs="+", default=list(METHODS), choices=list(METHODS))
    given = parser.parse_args()
    if given.enumerate:
        for name in given.problems:
            found = {name: enumerated(load_spec(PROBLEMS[name]))}
            known = json.loads(OPTIMA.read_text()) if OPTIMA.exists() else {}
            OPTIMA.write_text(json.dumps(known | found, indent=1) + "\n")
        return
    optima, extra = json.loads(OPTIMA.read_text()), {"ours": ["most"], "TPE": ["distinct"]}
    heads = [h for m in given.methods for h in (f"{m}: reached", "mean", *extra.get(m, []))]
    print(f"| Problem | Designs | {' | '.join(heads)} |\n|---|---:|" + "---:|" * len(heads))
    for title, problems in SETS.items():
        pooled: dict[str, list[Cost]] = {method: [] for method in given.methods}
        for name in (name for name in problems if name in given.problems):
            costs = costs_of(name, given.methods, given.seeds, given.budget)
            print(row(name, f"{optima[name]['designs']:,}", costs), flush=True)
            pooled = {method: pooled[method] + costs[method] for method in pooled}
        if any(pooled.values()):
            print(row(f"**{title}**", "", pooled), flush=True)


if __name__ == "__main__":
    main()
