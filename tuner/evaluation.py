"""The measures of one design."""

from collections.abc import Sequence
from dataclasses import replace

from tuner.assessment import assess, located
from tuner.errors import InputError, Refusal, shown
from tuner.results import Result
from tuner.spec.document import dotted
from tuner.spec.goal import Goal
from tuner.spec.layers import Layer, leaves
from tuner.spec.space import Point
from tuner.spec.spec import Spec
from tuner_models.errors import InvalidParameter
from tuner_models.measures import Request
from tuner_models.model import Effort


def evaluate_spec(
    spec: Spec, measures: Sequence[str] | None = None, partial: bool = False
) -> Result:
    """With no `measures`, the model's usual ones and those of the goal, which is then judged.

    A measure that the method does not give is refused, unless a `partial` result will do.
    """
    spec, notes = _one_design(spec)
    point = next(spec.space.points())
    if measures is None:
        result = described(spec, point)
    else:
        requests = {text: _request(spec, text) for text in _listed(measures)}
        result = assess(spec, [point], requests, Goal(), default_effort(spec))[0].result
    if result.status == "unsupported" and not partial:
        remedy = "Ask for other measures, or use another method."
        raise InputError(f"{result.notes[-1]} {remedy}", "method")
    if result.status == "invalid":
        refuse_conflict(spec, point)
        if not result.measures:
            raise InputError(result.notes[-1], "design")
    return replace(result, notes=[*notes, *spec.inputs.notes, *result.notes])


def default_effort(spec: Spec) -> Effort:
    return Effort(seed=spec.options.seed, precision=spec.options.precision)


def usual_requests(spec: Spec, point: Point) -> dict[str, Request]:
    names = spec.model.usual_measures(spec.values(point)[0])
    return {name: spec.words.request(name) for name in names}


def described(spec: Spec, point: Point) -> Result:
    """The goal's measures and as many of the usual ones as the method gives."""
    needed, effort = spec.goal.requests, default_effort(spec)
    requests = needed | usual_requests(spec, point)
    result = assess(spec, [point], requests, spec.goal, effort)[0].result
    if result.status == "unstable" and needed:
        # A goal on single items has an answer where the usual, long-run measures have none.
        result = assess(spec, [point], needed, spec.goal, effort)[0].result
    given = {text: request for text, request in requests.items() if text in result.measures}
    if result.status != "unsupported" or not set(given) - {"load"}:
        return result
    goal = spec.goal if set(needed) <= set(given) else Goal()
    fewer = assess(spec, [point], given, goal, effort)[0].result
    return replace(fewer, notes=result.notes)


def refuse_conflict(spec: Spec, point: Point) -> None:
    """Raises the model's objection to a design whose values do not fit together."""
    for reader, values in zip(spec.readers, spec.values(point), strict=True):
        try:
            spec.model.build(values)
        except InvalidParameter as refusal:
            raise located(refusal, reader) from None


def _one_design(spec: Spec) -> tuple[Spec, list[str]]:
    if spec.space.size(1) == 1:
        return spec, []
    names = [variable.name for variable in spec.space.variables]
    places = {dotted(entry.place): entry.place for entry in spec.readers[0].searched}
    for name in names:
        if spec.baseline is None or ("design", *places[name]) in spec.document.replaced:
            remedy = f"Give it one value, as with --set {name}=VALUE, or search with `tuner tune`."
            raise spec.readers[0].layers.error(places[name], f"is not one value. {remedy}")
    assert spec.baseline is not None
    entries = spec.baseline.entries
    for replaced in spec.document.replaced:
        entries = _without(entries, replaced[1:])
    at_baseline = replace(spec, baseline=Layer(spec.baseline.home, entries)).at_baseline()
    taken = dict.fromkeys([*names, *(dotted(place) for place, _ in leaves(entries))])
    return at_baseline, [f"Taken from the baseline: {', '.join(taken)}."]


def _without(entries: dict, place: Sequence[str | int]) -> dict:
    first, *rest = place
    inner = entries.get(first)
    if rest and isinstance(inner, dict):
        return {**entries, first: _without(inner, rest)}
    return {key: value for key, value in entries.items() if key != first}


def _listed(measures: Sequence[str]) -> list[str]:
    listed = [measures] if isinstance(measures, str) else list(measures)
    if not listed or not all(isinstance(text, str) for text in listed):
        raise InputError(f'measures = {shown(listed)} is not a list of names, as ["mean_wait"] is.')
    return listed


def _request(spec: Spec, text: str) -> Request:
    try:
        return spec.words.request(text)
    except Refusal as refusal:
        raise InputError(f"The measure {shown(text)} {refusal}", "measures") from None
