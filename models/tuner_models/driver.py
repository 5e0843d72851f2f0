"""Runs a model's methods on designs: the one path from parameter values to outcomes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from tuner_models.distributions.slots import snap
from tuner_models.errors import Conflict
from tuner_models.measures import Request
from tuner_models.model import Accuracy, Effort, Method, Model, Outcome, System
from tuner_models.parameters import Number, Values

AUTOMATIC = "auto"
_WEAKNESS: tuple[Accuracy, ...] = ("exact", "approximate", "simulated")


def solve(
    model: Model,
    designs: Sequence[Values],
    requests: Sequence[Request],
    method: str = AUTOMATIC,
    effort: Effort | None = None,
) -> list[Outcome]:
    """One outcome for each design, with times in the caller's unit.

    The automatic method solves exactly what it can and simulates the rest; an approximation is
    used only by name. A design whose values conflict gets the status `invalid`.
    """
    outcomes: dict[int, Outcome] = {}
    by_unit: dict[float, dict[int, System]] = defaultdict(dict)
    for index, values in enumerate(designs):
        try:
            system = model.build(values)
        except Conflict as conflict:
            outcomes[index] = Outcome(status="invalid", notes=(str(conflict),))
        else:
            by_unit[system.time_unit][index] = system
    methods = _methods(model, method)
    for unit, systems in by_unit.items():
        own = {request: _in_own_unit(model, request, unit) for request in requests}
        wanted = list(dict.fromkeys(own.values()))
        solved = _solve(model, list(systems.values()), wanted, methods, effort or Effort())
        for index, outcome in zip(systems, solved, strict=True):
            outcomes[index] = _in_callers_unit(model, outcome, own, unit)
    return [outcomes[index] for index in range(len(designs))]


def _methods(model: Model, name: str) -> list[Method]:
    if name == AUTOMATIC:
        return [method for method in model.methods if method.accuracy != "approximate"]
    return [{method.name: method for method in model.methods}[name]]


def _solve(
    model: Model,
    systems: Sequence[System],
    requests: Sequence[Request],
    methods: Sequence[Method],
    effort: Effort,
) -> list[Outcome]:
    outcomes = [model.inspect(system, requests) for system in systems]
    for method in methods:
        lacking: dict[tuple[Request, ...], list[int]] = defaultdict(list)
        for index, outcome in enumerate(outcomes):
            missing = tuple(request for request in requests if request not in outcome.values)
            if missing and outcome.status not in ("unstable", "invalid"):
                lacking[missing].append(index)
        for missing, indices in lacking.items():
            more = method.solve([systems[index] for index in indices], missing, effort)
            for index, addition in zip(indices, more, strict=True):
                outcomes[index] = _merged(outcomes[index], addition, method)
    return outcomes


def _merged(known: Outcome, more: Outcome, method: Method) -> Outcome:
    if not more.values:
        return replace(
            known,
            status=known.status if more.status == "ok" else more.status,
            accuracy=method.accuracy if more.status == "inaccurate" else known.accuracy,
            declined="; ".join(filter(None, (known.declined, more.declined))),
            notes=known.notes + more.notes,
            diagnostics={**known.diagnostics, **more.diagnostics},
        )
    fallback = (f"Not solved exactly: {known.declined}.",) if known.declined else ()
    return Outcome(
        values={**more.values, **known.values},
        status=more.status,
        accuracy=max(known.accuracy, method.accuracy, key=_WEAKNESS.index),
        solver=" and ".join(filter(None, (known.solver, more.solver))),
        declined=more.declined,
        notes=known.notes + fallback + more.notes,
        standard_errors=more.standard_errors,
        pseudo_values=more.pseudo_values,
        bounds=more.bounds,
        repeatable=more.repeatable,
        diagnostics={**known.diagnostics, **more.diagnostics},
    )


def _in_own_unit(model: Model, request: Request, unit: float) -> Request:
    shape = model.measure_named[request.name].argument
    if request.argument is None or not isinstance(shape, Number) or not shape.dimension.time:
        return request
    if unit == 1:
        return request
    return request._replace(argument=snap(request.argument / unit**shape.dimension.time))


def _in_callers_unit(
    model: Model, outcome: Outcome, own: dict[Request, Request], unit: float
) -> Outcome:
    if unit == 1:
        return outcome
    values, errors, pseudo_values = {}, {}, {}
    for request, inner in own.items():
        if inner not in outcome.values:
            continue
        factor = unit ** model.measure_named[request.name].dimension.time
        value = outcome.values[inner]
        values[request] = value if isinstance(value, list) else value * factor
        if inner in outcome.standard_errors:
            errors[request] = outcome.standard_errors[inner] * factor
        if inner in outcome.pseudo_values:
            pseudo_values[request] = [each * factor for each in outcome.pseudo_values[inner]]
    bounds = frozenset(request for request, inner in own.items() if inner in outcome.bounds)
    return replace(
        outcome, values=values, standard_errors=errors, pseudo_values=pseudo_values, bounds=bounds
    )
