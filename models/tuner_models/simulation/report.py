"""Estimates, put in the form that every method returns."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from tuner_models.measures import Request
from tuner_models.model import Effort, Outcome
from tuner_models.simulation.estimators import Estimate


def report(
    estimates: Mapping[Request, Estimate], doubts: Mapping[Request, str], effort: Effort
) -> Outcome:
    """The outcome of a run. A request in `doubts` gets no value, and the reason given there."""
    declined = [f"{names([r])} {e.declined}" for r, e in estimates.items() if e.declined]
    for reason in dict.fromkeys(doubts.values()):
        which = names(request for request in doubts if doubts[request] == reason)
        declined.append(f"the simulation is too short to trust for {which}, as {reason}")
    kept = {r: e for r, e in estimates.items() if r not in doubts and not e.declined}
    scalars = {r: e for r, e in kept.items() if not isinstance(e.value, list)}
    outcome = Outcome(
        values={request: estimate.value for request, estimate in kept.items()},
        status="inaccurate" if doubts else "ok",
        accuracy="simulated",
        solver="simulation",
        declined="; ".join(declined),
        standard_errors={request: estimate.error for request, estimate in scalars.items()},
        pseudo_values={request: estimate.pseudo_values() for request, estimate in scalars.items()},
        bounds=frozenset(request for request, estimate in kept.items() if estimate.bound),
    )
    notes = []
    if outcome.bounds:
        which = names(request for request in kept if request in outcome.bounds)
        notes.append(f"Too rare to estimate, so given as an upper 95% bound: {which}.")
    wide = {r: e.relative_width for r, e in kept.items() if e.relative_width > effort.precision}
    if wide and effort.items is None:
        notes.append(
            f"The simulation reached its limit before a precision of {100 * effort.precision:.3g}%"
            f" for {names(wide)}. The standard errors hold."
        )
    if error := max((e.error for r, e in kept.items() if r not in scalars), default=0):
        notes.append(
            "A simulated distribution ends at the largest value seen. The largest standard error "
            f"of an entry is {error:.2g}."
        )
    return replace(outcome, notes=tuple(notes))


def refusal(reason: str) -> Outcome:
    """The outcome of a run that is not worth starting."""
    return Outcome(status="inaccurate", accuracy="simulated", declined=reason)


def names(requests: Iterable[Request]) -> str:
    """Without the arguments of tails, whose unit only the caller knows."""
    written = (
        (f"{name}{100 * argument:.10g}" if argument and name.endswith("_p") else name)
        + (f"({part})" if part else "")
        for name, argument, part in requests
    )
    return ", ".join(dict.fromkeys(written))
