"""The designs that a study may choose from."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from tuner.spec.expressions import Expression
from tuner_models.distributions.slots import snap
from tuner_models.parameters import Count, Number

#: One design: the number of each range and the position of each choice, in the order of the
#: space's variables. A variable that does not apply to the design has None.
Point = tuple[float | None, ...]

_COUNTING_STEPS = 150_000


@dataclass(frozen=True)
class Axis:
    """The positions open to one variable: `count` steps from `low`, or all of `low` to `high`."""

    low: float
    high: float
    step: float | None
    log: bool = False

    @property
    def count(self) -> float:
        if self.high < self.low:
            return 0
        if self.step is None:
            return math.inf if self.high > self.low else 1
        return math.floor(snap((self.high - self.low) / self.step)) + 1

    def at(self, index: int) -> float:
        position = self.low + index * (self.step or 0)
        # Twelve digits make 0.1 + 2 x 0.1 the 0.3 that the user would write.
        return position if isinstance(position, int) else float(f"{position:.12g}")

    @property
    def last(self) -> float:
        return self.high if self.step is None else self.at(int(self.count) - 1)

    def nearest(self, position: float) -> float:
        if self.step is None:
            # Seven digits, or more in a narrow range, so that a design is exactly as it is shown.
            narrowness = math.log10(self.high / (self.high - self.low)) if self.count > 1 else 0
            rounded = float(f"{position:.{min(7 + int(narrowness), 17)}g}")
            return min(max(rounded, self.low), self.high)
        return self.at(min(max(round((position - self.low) / self.step), 0), int(self.count) - 1))

    def from_fraction(self, fraction: float) -> float:
        """The position `fraction` of the way along; every step has a share of the way."""
        low, high = self._ends()
        if self.step is None and fraction in (0, 1):
            return self.high if fraction else self.low
        along = low + fraction * (high - low)
        return self.nearest(math.exp(along) if self.log else along)

    def fraction(self, position: float) -> float:
        low, high = self._ends()
        along = math.log(position) if self.log else position
        return (along - low) / (high - low) if high > low else 0.0

    def _ends(self) -> tuple[float, float]:
        margin = min((self.step or 0) / 2, self.low / 2 if self.log else math.inf)
        low, high = self.low - margin, self.last + margin
        return (math.log(low), math.log(high)) if self.log else (low, high)


@dataclass(frozen=True)
class Range:
    """A number between two bounds, which may depend on other parameters.

    A lower bound that does is raised to a multiple of `slot`, if the number has to be one.
    """

    name: str
    shape: Number | Count
    low: Expression
    high: Expression
    step: float | None
    log: bool
    slot: float | None = None

    def axis(self, known: Mapping[str, Any]) -> Axis:
        low, high = self.low.value(known), self.high.value(known)
        if not (math.isfinite(low) and math.isfinite(high)):
            return Axis(1, 0, None)
        if self.slot and self.low.parameters:
            low = float(f"{math.ceil(snap(low / self.slot)) * self.slot:.12g}")
        low, high = max(low, self.shape.low), min(high, self.shape.high)
        if isinstance(self.shape, Count):
            low, high = math.ceil(snap(low)), math.floor(snap(high))
        return Axis(low, high, self.step, self.log and low > 0)

    def value(self, position: float) -> Any:
        return position


@dataclass(frozen=True)
class Choices:
    """`labels` are the options as users get them: numbers converted, tables as written."""

    name: str
    options: tuple[Any, ...]
    labels: tuple[Any, ...]

    @cached_property
    def are_numbers(self) -> bool:
        return all(type(option) in (int, float) for option in self.options)

    @cached_property
    def ordered(self) -> bool:
        """Whether neighbouring options are alike: numbers, listed in ascending order."""
        return self.are_numbers and list(self.options) == sorted(self.options)

    @cached_property
    def are_orders(self) -> bool:
        """Whether the options are lists of the same different entries."""
        first = self.options[0]
        return all(
            isinstance(each, tuple) and len(each) == len(set(each)) > 1 and set(each) == set(first)
            for each in self.options
        )

    def neighbours(self, position: int) -> list[int]:
        """Of an order, the options that put one of its entries elsewhere. Otherwise all of them."""
        if not self.are_orders:
            return list(range(len(self.options)))
        own = self.options[position]

        def moves(entry: Any, other: tuple) -> bool:
            return [e for e in own if e != entry] == [e for e in other if e != entry]

        return [at for at, other in enumerate(self.options) if any(moves(e, other) for e in own)]

    def axis(self, known: Mapping[str, Any]) -> Axis:
        return Axis(0, len(self.options) - 1, 1)

    def value(self, position: float) -> Any:
        return self.options[int(position)]


Variable = Range | Choices


@dataclass(frozen=True)
class Space:
    """Each variable comes after those that its bounds or its condition name.

    `fixed` holds the other parameters by dotted name. A variable in `conditions` applies only
    when the named parameter has one of the listed values.
    """

    variables: tuple[Variable, ...]
    fixed: Mapping[str, Any]
    conditions: Mapping[str, tuple[str, tuple[str, ...]]]

    def chosen(self, point: Point) -> dict[str, Any]:
        """The value of each variable that applies."""
        pairs = zip(self.variables, point, strict=True)
        return {v.name: v.value(position) for v, position in pairs if position is not None}

    def axis(self, index: int, point: Sequence[float | None]) -> Axis | None:
        """What is open to a variable after the positions before it; None if it does not apply."""
        known = dict(self.fixed)
        for variable, position in zip(self.variables[:index], point, strict=False):
            if position is not None and (value := variable.value(position)) is not None:
                known[variable.name] = value
        variable = self.variables[index]
        if variable.name in self.conditions:
            name, values = self.conditions[variable.name]
            if known.get(name) not in values:
                return None
        return variable.axis(known)

    def size(self, limit: int) -> float:
        """The number of designs; infinite if a range is continuous or there are above `limit`.

        It is also infinite when bounds depend on so many values that counting would be slow.
        """
        steps_left = _COUNTING_STEPS

        def counted(start: Point) -> float:
            nonlocal steps_left
            steps_left -= 1
            if len(start) == len(self.variables):
                return 1
            axis = self.axis(len(start), start)
            if axis is None:
                return counted((*start, None))
            count = axis.count
            if count > limit or steps_left < 0:
                return math.inf
            if self.variables[len(start)].name not in self._named:
                total = count and count * counted((*start, axis.low))
            else:
                total = 0
                for step in range(int(count)):
                    total += counted((*start, axis.at(step)))
                    if total > limit:
                        break
            return total if total <= limit else math.inf

        return counted(())

    def points(self, start: Point = ()) -> Iterator[Point]:
        """Every design of a finite space, in ascending order."""
        index = len(start)
        if index == len(self.variables):
            yield start
            return
        axis = self.axis(index, start)
        positions = [None] if axis is None else map(axis.at, range(int(axis.count)))
        if axis is None or not axis.count or self.variables[index].name in self._named:
            for position in positions:
                yield from self.points((*start, position))
        # No bound names this variable, so what follows it is the same for all of its positions.
        elif rests := [point[index + 1 :] for point in self.points((*start, axis.low))]:
            yield from ((*start, position, *rest) for position in positions for rest in rests)

    def from_fractions(self, fractions: Sequence[float]) -> Point | None:
        """The design that far along each axis, or None if it leaves a later axis empty."""
        point: Point = ()
        for index, fraction in enumerate(fractions):
            axis = self.axis(index, point)
            if axis and not axis.count:
                return None
            point += (axis.from_fraction(fraction) if axis else None,)
        return point

    def nearest(self, wanted: Sequence[float | None]) -> Point | None:
        """The design nearest to `wanted`, one variable after another."""
        point: Point = ()
        for index, position in enumerate(wanted):
            axis = self.axis(index, point)
            if axis is None:
                point += (None,)
            elif axis.count:
                point += (axis.from_fraction(0.5) if position is None else axis.nearest(position),)
            else:
                return None
        return point

    def envelopes(self) -> dict[str, tuple[float, float]]:
        """For each numeric variable, its least and greatest value at the corners of the space."""
        found: dict[str, tuple[float, float]] = {}
        for variable in self.variables:
            if isinstance(variable, Choices):
                ends = [each for each in variable.options if isinstance(each, int | float)]
            else:
                names = sorted((variable.low.parameters | variable.high.parameters) & set(found))
                corners = product(*(found[name] for name in names))
                axes = [
                    variable.axis({**self.fixed, **dict(zip(names, corner, strict=True))})
                    for corner in corners
                ]
                ends = [end for axis in axes for end in (axis.low, axis.high)]
            if ends:
                found[variable.name] = (min(ends), max(ends))
        return found

    @cached_property
    def _named(self) -> set[str]:
        ranges = [variable for variable in self.variables if isinstance(variable, Range)]
        in_bounds = {name for r in ranges for name in r.low.parameters | r.high.parameters}
        return in_bounds | {name for name, _ in self.conditions.values()}
