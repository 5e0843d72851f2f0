"""What a model and its methods are, and what they return."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import Any, Literal, Protocol

from tuner_models.measures import Measure, Request
from tuner_models.parameters import Parameter, Values

Accuracy = Literal["exact", "approximate", "simulated"]
Status = Literal["ok", "unstable", "inaccurate", "invalid"]
Value = float | list[float]

#: A simulated run is cut into this many stretches, whose spread gives its standard errors.
STRETCHES = 32
#: The solver of an outcome that replays a trace.
TRACE_REPLAY = "trace replay"
#: Half the width of a 95% interval, in standard errors: Student's t for STRETCHES stretches.
HALF_WIDTH = 2.04
#: Rounding in rate x time can leave a load of exactly 1 as low as this.
FULL_LOAD = 1 - 1e-13


@dataclass(frozen=True)
class Effort:
    """How much a simulation may do. Other methods ignore it.

    With `items`, the run offers about that many items after its warm-up whatever its precision,
    and runs of different designs with one seed see the same arrivals in the same stretches
    (common random numbers). Otherwise it goes on until every 95% interval is within `precision`
    of its estimate, relatively, or until `max_items`.
    """

    seed: int = 0
    precision: float = 0.01
    max_items: int = 200_000_000
    items: int | None = None


@dataclass(frozen=True)
class Outcome:
    """What is known of one design.

    A method leaves out of `values` what it cannot compute, and says why in `declined`. It never
    returns a number that failed its own accuracy check: it leaves that out too, with the status
    `inaccurate`.

    A simulation gives, for each scalar value, a standard error and `STRETCHES` pseudo-values
    whose mean is the value and whose spread gives the error, for paired comparisons. For an event
    too rare to estimate, the value is an upper confidence bound and its request is in `bounds`.
    A `repeatable` simulation drew nothing at random, so more effort would change nothing.
    """

    values: Mapping[Request, Value] = field(default_factory=dict)
    status: Status = "ok"
    accuracy: Accuracy = "exact"
    solver: str = ""
    declined: str = ""
    notes: tuple[str, ...] = ()
    standard_errors: Mapping[Request, float] = field(default_factory=dict)
    pseudo_values: Mapping[Request, Sequence[float]] = field(default_factory=dict)
    bounds: frozenset[Request] = frozenset()
    repeatable: bool = False
    diagnostics: Mapping[str, float] = field(default_factory=dict)


class System(Protocol):
    """A model's own description of one design, ready to solve."""

    @property
    def time_unit(self) -> float:
        """The length of the system's unit of time (its slot) in the caller's unit."""


#: Solves several systems at once, so that work can be shared. Times are in the systems' own unit.
Solve = Callable[[Sequence[Any], Sequence[Request], Effort], list[Outcome]]


@dataclass(frozen=True)
class Method:
    """One way to solve a model. `target` is `module:function`, imported on first use."""

    name: str
    accuracy: Accuracy
    help: str
    target: str

    @cached_property
    def solve(self) -> Solve:
        module, function = self.target.split(":")
        return getattr(import_module(module), function)


@dataclass(frozen=True, eq=False)
class Model:
    """Everything that the rest of the program knows about a model.

    `build` checks the rules between parameters and returns a system. `inspect` gives what needs
    no solver: closed-form measures, notes, and the status `unstable`. `usual_measures` names what
    to show for given parameters when nothing is asked for. Designs that differ only in a
    parameter of `shares_work` are cheaper to solve together. `example` is a study file.
    A measure by part takes one of `parts`, or a name that the study gives in a `named` record.
    `assumptions` are plain sentences for a report: what has to be true for the figures to hold.
    """

    name: str
    summary: str
    parameters: tuple[Parameter, ...]
    measures: tuple[Measure, ...]
    methods: tuple[Method, ...]
    build: Callable[[Values], System]
    inspect: Callable[[Any, Sequence[Request]], Outcome]
    usual_measures: Callable[[Values], tuple[str, ...]]
    example: str
    shares_work: tuple[str, ...] = ()
    #: True only where it is a theorem that a larger `buffer` never has a larger `loss_ratio`.
    loss_falls_with_buffer: Callable[[Values], bool] = lambda values: False
    parts: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    #: The `load` and the status that `inspect` would give, where a cheap formula has them.
    #: A search asks this of thousands of designs that it never evaluates.
    glance: Callable[[Values, Sequence[Request]], Outcome] = lambda values, requests: Outcome()

    @cached_property
    def measure_named(self) -> dict[str, Measure]:
        return {measure.name: measure for measure in self.measures}
