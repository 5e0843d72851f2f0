"""A design as numbers along which its measures are likely to vary smoothly."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations

from tuner.spec.space import Choices, Point, Range, Space

#: Further options share the columns of earlier ones.
_MOST_COLUMNS = 32

#: Columns of about 0 to 1 for one variable, in lists whose columns are equally relevant.
Encoding = Callable[[Point], list[list[float]]]


def encodings(space: Space, sample: Sequence[Point]) -> list[Encoding]:
    """One for each variable. The bounds at the `sample` set the scales."""
    return [
        _of_range(space, index, variable, sample)
        if isinstance(variable, Range)
        else _of_choices(index, variable)
        for index, variable in enumerate(space.variables)
    ]


def _of_range(space: Space, index: int, variable: Range, sample: Sequence[Point]) -> Encoding:
    """A number counts by itself, by its logarithm, and by how near a moving bound it is."""
    axes = list(filter(None, (space.axis(index, point) for point in sample)))
    low, high = (min((a.low for a in axes), default=0), max((a.high for a in axes), default=0))
    scales, moving = _scales(low, high, variable.step), len({a.high for a in axes}) > 1
    if not moving and len({axis.low for axis in axes}) < 2:
        return lambda point: scales(None if (at := point[index]) is None else at - low)

    def encoded(point: Point) -> list[list[float]]:
        axis, position = space.axis(index, point), point[index]
        if axis is None or position is None:
            return scales(None) + scales(None)[1:]
        gap = axis.high - position if moving else position - axis.low
        return scales(position - low) + scales(gap)[1:]

    return encoded


def _scales(
    low: float, high: float, step: float | None
) -> Callable[[float | None], list[list[float]]]:
    """A distance as a share of the range, plainly and in logarithms; or the middle, for None."""
    span = high - low or 1.0
    unit = (low if low > 0 else max(step or 0, span / 300)) / 2

    def scaled(distance: float | None) -> list[list[float]]:
        if distance is None:
            return [[0.5], [0.5]]
        return [[distance / span], [math.log1p(max(distance, 0) / unit) / math.log1p(span / unit)]]

    return scaled


def _of_choices(index: int, variable: Choices) -> Encoding:
    options, first = variable.options, variable.options[0]
    if variable.are_numbers:
        low = min(options)
        scales, above = _scales(low, max(options), None), [option - low for option in options]
        return lambda point: scales(None if (at := point[index]) is None else above[int(at)])
    if variable.are_orders:
        # In an order, what counts is which of each two comes first.
        pairs = list(combinations(first, 2))[:_MOST_COLUMNS]
        rows = [[(each.index(a) < each.index(b)) / 2 for a, b in pairs] for each in options]
    else:
        columns = range(min(len(options), _MOST_COLUMNS))
        rows = [[float(at % len(columns) == n) for n in columns] for at in range(len(options))]
    return lambda point: [[0.0] * len(rows[0]) if (at := point[index]) is None else rows[int(at)]]
