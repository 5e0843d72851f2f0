"""Probability laws of a duration or a count. Each is hashable, so work on it can be cached."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from tuner_models.errors import InvalidParameter

#: Probabilities typed with nine digits, such as thirds, are rescaled to add up to exactly 1.
SUM_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Atoms:
    """Finitely many values, ascending, each with a positive probability."""

    values: tuple[float, ...]
    probabilities: tuple[float, ...]

    @classmethod
    def of(cls, pairs: Iterable[tuple[float, float]]) -> "Atoms":
        """From (value, weight) pairs in any order; equal values are merged."""
        weights: dict[float, float] = defaultdict(float)
        for value, weight in pairs:
            if weight > 0:
                weights[float(value)] += weight
        total = math.fsum(weights.values())
        values = sorted(weights)
        return cls(tuple(values), tuple(weights[value] / total for value in values))

    @classmethod
    def fixed(cls, value: float) -> "Atoms":
        return cls((float(value),), (1.0,))

    @cached_property
    def mean(self) -> float:
        return self.moment(1)

    @property
    def shortest(self) -> float:
        return self.values[0]

    def moment(self, order: int) -> float:
        return math.fsum(p * v**order for v, p in zip(self.values, self.probabilities, strict=True))


@dataclass(frozen=True)
class Geometric:
    """On 1, 2, ..."""

    mean: float
    shortest = 1.0

    def moment(self, order: int) -> float:
        # X is 1, or with probability 1 - 1/mean it is 1 + X.
        lower = sum(math.comb(order, k) * self.moment(k) for k in range(order))
        return 1.0 if order == 0 else 1 + (self.mean - 1) * lower


@dataclass(frozen=True)
class Gamma:
    """With `cv` = 1, the exponential law."""

    mean: float
    cv: float
    shortest = 0.0

    @property
    def shape(self) -> float:
        return self.cv**-2

    @property
    def scale(self) -> float:
        return self.mean * self.cv**2

    def moment(self, order: int) -> float:
        return math.prod(self.mean + k * self.scale for k in range(order))


@dataclass(frozen=True)
class Lognormal:
    """Its logarithm is normal with mean `mu` and standard deviation `sigma`."""

    mean: float
    cv: float
    shortest = 0.0

    @property
    def sigma(self) -> float:
        return math.sqrt(math.log1p(self.cv**2))

    @property
    def mu(self) -> float:
        return math.log(self.mean) - self.sigma**2 / 2

    def moment(self, order: int) -> float:
        return self.mean**order * (1 + self.cv**2) ** (order * (order - 1) / 2)


Law = Atoms | Geometric | Gamma | Lognormal


def is_memoryless(law: Law) -> bool:
    """Whether it is geometric or exponential."""
    return isinstance(law, Geometric) or (isinstance(law, Gamma) and law.cv == 1)


def table(values: Sequence[float], probabilities: Sequence[float], path: str) -> Atoms:
    """The law that the `table` at `path` describes."""
    if len(values) != len(probabilities):
        raise InvalidParameter(
            f"{path}.probabilities",
            f"has {len(probabilities)} entries for {len(values)} values",
            "Give one probability for each value.",
        )
    total = math.fsum(probabilities)
    if abs(total - 1) > SUM_TOLERANCE:
        raise InvalidParameter(
            f"{path}.probabilities", f"adds up to {total:.10g}", "Make it add up to 1."
        )
    return Atoms.of(zip(values, probabilities, strict=True))
