"""Expressions over measures and parameters, with their names and units checked."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce
from typing import Any

from tuner import units
from tuner.errors import Refusal, suggestion
from tuner.spec.parsing import COMPARISONS, Node, parse
from tuner.spec.scalars import UnitRule, read_scalar
from tuner_models.measures import Measure, Request
from tuner_models.model import Model
from tuner_models.parameters import PLAIN, Count, Dimension

_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "negative": operator.neg,
    "min": min,
    "max": max,
    "abs": abs,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "ceil": math.ceil,
    "floor": math.floor,
}
_IN_NUMPY = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide", "^": "power"}
_IN_NUMPY |= {"min": "minimum", "max": "maximum"}
_FUNCTIONS = [name for name in _OPERATIONS if name.isalpha() and name != "negative"]
_PERCENTILE = re.compile(r"(\w+_p)(\d+(?:\.\d+)?)")


@dataclass(frozen=True)
class Expression:
    """A constant, a name to look up, or an operation on `parts`."""

    text: str
    dimension: Dimension = PLAIN
    constant: float | None = None
    operation: str | None = None
    parts: tuple["Expression", ...] = ()
    requests: Mapping[str, Request] = field(default_factory=dict)
    parameters: frozenset[str] = frozenset()

    def value(self, known: Mapping[str, float]) -> float:
        """Not a number where it is undefined, as after a division by zero."""
        if self.constant is not None:
            return self.constant
        if self.operation is None:
            return known.get(self.text, math.nan)
        values = [part.value(known) for part in self.parts]
        if any(map(math.isnan, values)):
            return math.nan
        try:
            return float(_OPERATIONS[self.operation](*values))
        except (ArithmeticError, ValueError):
            return math.nan

    def values(self, known: Mapping[str, Any]) -> Any:
        """As `value`, entry by entry, where some of the names stand for arrays."""
        import numpy as np

        if self.operation is None:
            return np.asarray(self.value(known), dtype=float)
        function = getattr(np, _IN_NUMPY.get(self.operation, self.operation))
        first, *others = (part.values(known) for part in self.parts)
        return reduce(function, others, first) if others else function(first)


@dataclass(frozen=True)
class Vocabulary:
    """What the expressions of one study may name. `parameters` gives each one's dimension."""

    model: Model
    parameters: Mapping[str, Dimension]
    has_units: bool
    parts: tuple[str, ...] = ()

    def tree(self, text: str) -> Node:
        return parse(text, frozenset([*self.parameters, *self.model.measure_named]))

    def expression(self, text: str) -> Expression:
        return self.bind(self.tree(text))

    def request(self, text: str) -> Request:
        """The one measure that `text` names. Unlike in an expression, it may be a distribution."""
        node = self.tree(text)
        if node.kind == "number" or node.label in (*_OPERATIONS, *COMPARISONS):
            raise Refusal("is not a measure", f"`tuner models {self.model.name}` lists them.")
        return self._request(node)

    def bind(self, node: Node) -> Expression:
        if node.kind == "number":
            value, dimension = units.parse_quantity(node.text)
            if dimension != PLAIN and not self.has_units:
                raise Refusal(
                    f'has a unit in "{node.text}", but the parameters have none',
                    "Give every time, rate and size a unit, or none of them.",
                )
            return Expression(node.text, dimension, value)
        if node.label in COMPARISONS:
            raise Refusal("has a comparison out of place", "Constraints go under subject_to.")
        if node.kind == "call" and node.label in _OPERATIONS:
            return self._operation(node, tuple(self.bind(part) for part in node.parts))
        if node.kind == "name" and node.label in self.parameters:
            dimension = self.parameters[node.label]
            return Expression(node.text, dimension, parameters=frozenset([node.label]))
        request = self._request(node)
        measure = self.model.measure_named[request.name]
        if measure.distribution:
            raise Refusal(
                f"uses {measure.name}, which is a list", "Use a mean, tail or percentile."
            )
        return Expression(node.text, measure.dimension, requests={node.text: request})

    def common_dimension(self, parts: tuple[Expression, ...]) -> Dimension:
        """The dimension of things that are added or compared."""
        first, *others = [part for part in parts if part.constant != 0] or parts
        for other in others:
            if self.has_units and other.dimension != first.dimension:
                unit = first.dimension if first.dimension != PLAIN else other.dimension
                raise Refusal(
                    f'mixes "{first.text}", {units.describe(first.dimension)}, with '
                    f'"{other.text}", {units.describe(other.dimension)}',
                    f"Give both a unit, or divide by one, such as {units.example(unit)}.",
                )
        return first.dimension

    def _operation(self, node: Node, parts: tuple[Expression, ...]) -> Expression:
        if node.label in _FUNCTIONS and (len(parts) > 1) != (node.label in ("min", "max")):
            remedy = "min and max take two or more; other functions take one."
            raise Refusal(f"gives {node.label} the wrong number of arguments", remedy)
        combined = Expression(
            node.text,
            self._dimension(node.label, parts),
            operation=node.label,
            parts=parts,
            requests={text: request for part in parts for text, request in part.requests.items()},
            parameters=frozenset().union(*(part.parameters for part in parts)),
        )
        if combined.requests or combined.parameters:
            return combined
        if not math.isfinite(value := combined.value({})):
            remedy = "It is undefined, or beyond the limit of about 1e308."
            raise Refusal(f'has no value for "{node.text}"', remedy)
        return Expression(node.text, combined.dimension, value)

    def _dimension(self, operation: str, parts: tuple[Expression, ...]) -> Dimension:
        first, last = parts[0].dimension, parts[-1].dimension
        if operation in ("*", "/"):
            sign = 1 if operation == "*" else -1
            return Dimension(first.time + sign * last.time, first.size + sign * last.size)
        if operation in ("+", "-", "negative", "min", "max", "abs"):
            return self.common_dimension(parts)
        power = {"sqrt": 0.5, "^": parts[-1].constant if last == PLAIN else None}.get(operation)
        if power is not None:
            return Dimension(first.time * power, first.size * power)
        for part in parts:
            if self.has_units and part.dimension != PLAIN:
                raise Refusal(
                    f'applies {operation} to "{part.text}", {units.describe(part.dimension)}',
                    f"Divide it by a unit first, such as {units.example(part.dimension)}.",
                )
        return PLAIN

    def _request(self, node: Node) -> Request:
        percentile = _PERCENTILE.fullmatch(node.label)
        measure = self.model.measure_named.get(percentile[1] if percentile else node.label)
        if measure is None or measure.percentile != bool(percentile):
            raise self._unknown(node.label)
        part = self._part(measure, node)
        if len(node.parts) != (measure.argument is not None) + (part is not None):
            remedy = f"Write it as {written_form(measure)}."
            raise Refusal(f"gives {node.label} the wrong number of arguments", remedy)
        if percentile:
            level = float(Decimal(percentile[2]) / 100)
            if not 0 < level < 1:
                remedy = f"Use a level between 0 and 100, as in {measure.name}99.9."
                raise Refusal(f"asks for percentile {percentile[2]}", remedy)
            return Request(measure.name, level, part)
        argument = None if measure.argument is None else self._argument(measure, node)
        return Request(measure.name, argument, part)

    def _part(self, measure: Measure, node: Node) -> str | None:
        """The class of items that is named after any argument."""
        place = int(measure.argument is not None)
        if measure.by_part == "never" or len(node.parts) < place:
            return None
        named = node.parts[-1].text if len(node.parts) > place else None
        misplaced = any(part.text in self.parts for part in node.parts[:place])
        if misplaced or (named is None and measure.by_part == "required"):
            problem = "the wrong arguments" if misplaced else "no class"
            form = written_form(measure, self.parts[0])
            raise Refusal(f"gives {node.label} {problem}", f"Write it like {form}.")
        if named is not None and named not in self.parts:
            raise Refusal(f'has the unknown class "{named}"', suggestion(named, self.parts))
        return named

    def _argument(self, measure: Measure, node: Node) -> float:
        assert measure.argument is not None
        shape, written = measure.argument, node.parts[0].text
        rule = UnitRule()
        rule.see(self.has_units, PLAIN, "the rest of the study")
        try:
            return read_scalar(shape, written, rule, measure.name)
        except Refusal as refusal:
            problem, _, remedy = str(refusal).partition(". ")
            raise Refusal(f'has the argument "{written}", which {problem}', remedy) from None

    def _unknown(self, name: str) -> Refusal:
        if any(parameter.name == name for parameter in self.model.parameters):
            return Refusal(f'uses "{name}", which is not a number here', "Give it a value.")
        forms = [written_form(measure) for measure in self.model.measures]
        advice = suggestion(name, [*forms, *self.parameters, *_FUNCTIONS])
        if advice.startswith("Choose"):
            advice = f"`tuner models {self.model.name}` lists the measures."
        return Refusal(f'has the unknown name "{name}"', advice)


def written_form(measure: Measure, part: str | None = None) -> str:
    """How a measure is asked for: wait_p99, wait_tail(t), mean_wait, queue_tail(n, class)."""
    arguments = []
    if isinstance(measure.argument, Count):
        arguments.append("n")
    elif measure.argument is not None:
        arguments.append("x" if measure.argument.dimension == PLAIN else "t")
    if part or measure.by_part == "required":
        arguments.append(part or "class")
    name = f"{measure.name}99" if measure.percentile else measure.name
    return f"{name}({', '.join(arguments)})" if arguments else name
