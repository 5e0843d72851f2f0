"""Service times by batch size: their declaration, and the laws that it describes."""

from collections.abc import Callable
from functools import cache, lru_cache, partial

from tuner_models.distributions import laws
from tuner_models.distributions.laws import Atoms, Gamma, Geometric, Law, Lognormal
from tuner_models.distributions.measured import MEASURED, MeasuredTimes
from tuner_models.distributions.slots import own_time, snap
from tuner_models.errors import InvalidParameter
from tuner_models.parameters import (
    DURATION,
    PROBABILITY,
    TIME,
    Kinds,
    ListOf,
    Number,
    Parameter,
    Record,
    Values,
)

#: The law of the service time of a batch of the given size, in the system's own unit of time.
Service = Callable[[int], Law]

_MEAN = (
    Parameter("mean", DURATION, "mean time, the same for every batch size"),
    Parameter("base", Number(TIME), "in place of mean: a mean of base + per_item x batch size"),
    Parameter("per_item", Number(TIME), "mean time added by each item of the batch"),
)
_CV = Parameter("cv", Number(high=20), "standard deviation over mean", required=True)

SERVICE = Kinds(
    {
        "fixed": Record(_MEAN, "always the mean"),
        "geometric": Record(_MEAN, "1, 2, ... slots; needs slot"),
        "exponential": Record(_MEAN, "continuous time only"),
        "gamma": Record((*_MEAN, _CV), "continuous time only"),
        "lognormal": Record((*_MEAN, _CV), "continuous time only"),
        "table": Record(
            (
                Parameter("values", ListOf(DURATION), "the possible times", required=True),
                Parameter("probabilities", ListOf(PROBABILITY), "one for each", required=True),
            ),
            "listed times, the same for every batch size",
        ),
        "measured": MEASURED,
    }
)


@lru_cache(maxsize=256)
def build_service(given: Values, slot: float | None, path: str = "service") -> Service:
    """The service that `given` describes. Asking it for a size it cannot serve raises."""
    kind = given["kind"]
    if kind == "measured":
        return cache(MeasuredTimes(given, slot, path).law)
    if kind == "table":
        times = [own_time(time, slot, f"{path}.values", "holds") for time in given["values"]]
        law = laws.table(times, given["probabilities"], path)
        return lambda size: law
    _check_clock(kind, slot, path)
    parts = [name for name in ("base", "per_item") if given[name] is not None]
    if given["mean"] is not None and parts:
        raise InvalidParameter(
            f"{path}.{parts[0]}", "is given beside mean", "Give mean, or base and per_item."
        )
    if given["mean"] is None and not parts:
        raise InvalidParameter(path, "has no mean", "Give mean, or base and per_item.")
    if not parts:
        same = _law_of_size(given, slot, path, 1)
        return lambda size: same
    return cache(partial(_law_of_size, given, slot, path))


def _check_clock(kind: str, slot: float | None, path: str) -> None:
    if slot is None and kind == "geometric":
        raise InvalidParameter(
            f"{path}.kind", "counts slots, and no slot is given", 'Give slot, or use "exponential".'
        )
    if slot is not None and kind not in ("fixed", "geometric"):
        raise InvalidParameter(
            f"{path}.kind",
            "gives times that are not whole numbers of slots",
            'Leave slot out for continuous time, or use "fixed", "geometric" or "table".',
        )


def _law_of_size(given: Values, slot: float | None, path: str, size: int) -> Law:
    kind, mean = given["kind"], given["mean"]
    if mean is None:
        mean = (given["base"] or 0.0) + (given["per_item"] or 0.0) * size
        where, what = path, f"gives a batch of {size}"
    else:
        where, what = f"{path}.mean", "is"
    if mean == 0:
        raise InvalidParameter(where, f"{what} no time at all", "Give a base above zero.")
    if kind == "geometric":
        slots = snap(mean / (slot or 1.0))
        if slots < 1:
            raise InvalidParameter(
                where,
                f"{what} a mean of {slots:.6g} slots, but a service takes at least one",
                "Use a shorter slot.",
            )
        return Geometric(slots) if slots > 1 else Atoms.fixed(1)
    if kind == "fixed" or given.get("cv") == 0:
        return Atoms.fixed(own_time(mean, slot, where, what))
    return Lognormal(mean, given["cv"]) if kind == "lognormal" else Gamma(mean, given.get("cv", 1))
