"""The kinds of arrivals that a study can declare, and the process that each describes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tuner_models.arrays import Floats
from tuner_models.distributions import counts, laws, modulated
from tuner_models.distributions.arrivals import Arrivals
from tuner_models.distributions.groups import GROUP, group_sizes, poisson_terms
from tuner_models.distributions.recorded import replayed
from tuner_models.distributions.slots import snap
from tuner_models.errors import InvalidParameter
from tuner_models.parameters import (
    DURATION,
    PROBABILITY,
    RATE,
    Count,
    Kinds,
    ListOf,
    Number,
    Parameter,
    Record,
    Values,
)

_RATE = Parameter("rate", Number(RATE, positive=True), "mean items per unit of time", required=True)
_GROUP = Parameter("group", GROUP, "how many items arrive together; rate still counts items")
_MATRICES = ListOf(ListOf(ListOf(Number(low=-np.inf))))

_SCALE = Parameter("scale", Number(low=1e-9, high=1e9), "multiplies the traffic", default=1.0)
_PART = Parameter("part", ListOf(PROBABILITY), "fractions of the items to replay: [0.0, 0.5]")

_KINDS = {
    "poisson": Record((_RATE, _GROUP), "independent items or groups"),
    "bernoulli": Record((_RATE,), "at most one item a slot; needs slot"),
    "geometric": Record((_RATE,), "0, 1, ... items a slot; needs slot"),
    "binomial": Record(
        (_RATE, Parameter("trials", Count(1, 10**6), "most items a slot", required=True)),
        "each of several sources may bring an item in a slot; needs slot",
    ),
    "table": Record(
        (
            Parameter("values", ListOf(Count(0, 10**6)), "items in a slot", required=True),
            Parameter("probabilities", ListOf(PROBABILITY), "one for each", required=True),
        ),
        "listed numbers of items a slot; needs slot",
    ),
    "markov": Record(
        (
            Parameter("matrices", _MATRICES, "D0, D1, ...: Dk brings k items", required=True),
            Parameter(
                "per",
                DURATION,
                "in continuous time with units: the matrices hold rates per this time",
                bare_default=1.0,
            ),
        ),
        "a D-BMAP (probabilities a slot) or a BMAP (rates, in continuous time)",
    ),
    "on-off": Record(
        (
            _RATE,
            Parameter("on_time", DURATION, "mean length of a burst", required=True),
            Parameter("off_time", DURATION, "mean length of a silence", required=True),
            Parameter(
                "sources",
                Count(1, modulated.MAX_PHASES - 1),
                "independent sources that share the rate",
                default=1,
            ),
            _GROUP,
        ),
        "Poisson bursts between silences; rate is the mean over both",
    ),
    "trace": Record((_PART,), "a log or a packet capture, replayed from an empty system"),
}
ARRIVALS = Kinds({kind: Record((*own.fields, _SCALE), own.help) for kind, own in _KINDS.items()})


def build_arrivals(given: Values, slot: float | None, path: str = "arrivals") -> Arrivals:
    """The process that `given` describes, per slot if there is one."""
    return (replayed if given["kind"] == "trace" else _random)(given, slot, path)


def steady_stream(given: Values, slot: float | None) -> Arrivals:
    """Poisson arrivals at the rate of random ones, which is far quicker than building those."""
    unscaled = Values({**given, "scale": 1.0})
    rate = given["rate"] * (slot or 1.0) if "rate" in given else build_arrivals(unscaled, slot).rate
    return Arrivals(np.array([[[-1.0]], [[1.0]]]) * rate * given["scale"], slotted=False)


@lru_cache(maxsize=64)
def _random(given: Values, slot: float | None, path: str) -> Arrivals:
    kind, scale = given["kind"], given.get("scale", 1.0)
    if "rate" in given:
        given, scale = Values({**given, "rate": given["rate"] * scale}), 1.0
    if kind in _PER_SLOT:
        if slot is None:
            raise InvalidParameter(
                f"{path}.kind",
                "counts items per slot, and no slot is given",
                'Give slot, or use "poisson", with a group if items arrive together.',
            )
        matrices = _PER_SLOT[kind](given, slot, path).reshape(-1, 1, 1)
    else:
        matrices = _ANY_CLOCK[kind](given, slot, path)
    if scale != 1:
        matrices = _scaled(matrices, scale, slot is not None, f"{path}.scale")
    if not (matrices[1:] > counts.NEGLIGIBLE).any():
        raise InvalidParameter(path, "never brings an item", "Give arrivals a rate above zero.")
    return Arrivals(np.ascontiguousarray(counts.trimmed(matrices)), slotted=slot is not None)


def _scaled(matrices: Floats, scale: float, slotted: bool, path: str) -> Floats:
    """D1, D2, ... times `scale`. D0 gives the difference, so the phases move as before."""
    bringing = matrices[1:].sum(axis=0)
    quiet = matrices[0] - (scale - 1) * bringing
    unsigned = slotted | ~np.eye(len(quiet), dtype=bool)
    if (quiet < -1e-12 * bringing)[unsigned].any():
        limited = unsigned & (bringing > 0)
        most = 1 + (matrices[0][limited] / bringing[limited]).min()
        raise InvalidParameter(
            path,
            "would take more from the moves that bring no item than there is",
            f"These arrivals can be scaled by {most:.6g} at most.",
        )
    return np.array([np.where(unsigned, np.maximum(quiet, 0), quiet), *(scale * matrices[1:])])


def _poisson(given: Values, slot: float | None, path: str) -> Floats:
    sizes = group_sizes(given["group"], f"{path}.group")
    return poisson_terms(given["rate"], sizes, slot, path).reshape(-1, 1, 1)


def _binomial(given: Values, slot: float, path: str) -> Floats:
    trials, mean = given.get("trials", 1), snap(given["rate"] * slot)
    if mean > trials:
        raise InvalidParameter(
            f"{path}.rate",
            f"is {mean:.6g} items a slot, but this kind brings at most {trials}",
            'Use a shorter slot, or "poisson".',
        )
    return counts.binomial(trials, mean / trials, path)


def _geometric(given: Values, slot: float, path: str) -> Floats:
    return counts.geometric(given["rate"] * slot, f"{path}.rate")


def _table(given: Values, slot: float, path: str) -> Floats:
    return counts.listed(laws.table(given["values"], given["probabilities"], path))


_PER_SLOT: dict[str, Callable[[Values, float, str], Floats]] = {
    "bernoulli": _binomial,
    "binomial": _binomial,
    "geometric": _geometric,
    "table": _table,
}
_ANY_CLOCK: dict[str, Callable[[Values, float | None, str], Floats]] = {
    "poisson": _poisson,
    "markov": modulated.markov,
    "on-off": modulated.on_off,
}
