"""The `group-testing` model: the assay alone, or with its tests run one after another."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property, lru_cache, partial

from tuner_models.batch_queue.build import build_queue, glance_at_queue, inspect_queue
from tuner_models.batch_queue.declaration import (
    QUEUE_MEASURES,
    QUEUE_METHODS,
    QUEUE_PARAMETERS,
    usual_queue_measures,
)
from tuner_models.batch_queue.system import BatchQueue
from tuner_models.distributions.arrival_kinds import ARRIVALS
from tuner_models.distributions.laws import Atoms
from tuner_models.distributions.service import Service
from tuner_models.distributions.slots import own_time
from tuner_models.errors import Conflict, InvalidParameter
from tuner_models.group_testing.build import build_pooling, check_partly_filled
from tuner_models.group_testing.declaration import (
    ASSAY_MEASURES,
    ASSAY_PARAMETERS,
    usual_assay_measures,
)
from tuner_models.group_testing.pooling import TESTS_DISTRIBUTION, Pooling, tests_distribution
from tuner_models.group_testing.protocols import Scheme, figures_of, law_of
from tuner_models.measures import Request
from tuner_models.model import Effort, Method, Model, Outcome, Solve, Value
from tuner_models.parameters import DURATION, Parameter, Values

_EXAMPLE = """\
name = "my-group-testing"
model = "group-testing"

[system]                      # what is given
slot = "5 min"                # how often a pool can start; leave out for continuous time
arrivals = { kind = "poisson", rate = "3/h" }
prevalence = "2.5%"
test_time = "50 min"          # tests run one after another
protocol = "halving"

[design]                      # what may be chosen
pool_size = { min = 1, max = 24 }
threshold = { min = 1, max = "pool_size" }

[baseline]                    # optional: today's design, to compare with
pool_size = 5
threshold = 5

[goal]
minimize = "mean_sojourn"
subject_to = ["working_probability <= 0.95"]
"""

_POOL_SIZES = Request("batch_size_distribution")


@dataclass(frozen=True)
class _FullPools:
    """The assay with no queue."""

    pooling: Pooling
    notes: tuple[str, ...]
    time_unit = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class _PoolQueue(BatchQueue):
    pooling: Pooling


def _build(values: Values) -> _PoolQueue | _FullPools:
    pooling = build_pooling(values)
    if values["arrivals"] is None:
        for parameter in QUEUE_PARAMETERS:
            if values[parameter.name] != parameter.default:
                problem = "describes a queue, and there are no arrivals"
                raise InvalidParameter(parameter.name, problem, "Give arrivals, or leave it out.")
        unused = ("test_time is not used without arrivals.",) if values["test_time"] else ()
        return _FullPools(pooling, pooling.notes + unused)
    if values["test_time"] is None:
        raise InvalidParameter("test_time", "is needed with arrivals", "Give the time of one test.")
    if len(pooling.groups) > 1:
        raise InvalidParameter(
            "prevalence",
            "has risk groups, and this model has one queue of samples",
            'Use model = "plate-lab", where wells = 1 runs tests one by one, or drop arrivals.',
        )
    _, scheme, size = pooling.groups[0]
    if scheme.protocol in ("hierarchical", "array"):
        check_partly_filled(pooling, values)
    service = _service(scheme, own_time(values["test_time"], values["slot"], "test_time"))
    if values["threshold"] > size and (scheme.protocol == "array" or not values["pool_size"]):
        problem = f"is above the samples in a full pool ({size})"
        raise Conflict("threshold", problem, f"Keep it at or below {size}.")
    queue = build_queue(Values({**values, "pool_size": size}), service, "pool_size", pooling.ratios)
    parts = {field.name: getattr(queue, field.name) for field in fields(queue)}
    parts["notes"] = pooling.notes + queue.notes
    return _PoolQueue(**parts, pooling=pooling)


@lru_cache(maxsize=256)
def _service(scheme: Scheme, test_time: float) -> Service:
    @cache
    def law(size: int) -> Atoms:
        chances = law_of(scheme, size)
        counts = chances.nonzero()[0]
        return Atoms.of(zip((counts * test_time).tolist(), chances[counts].tolist(), strict=True))

    return law


def _inspect(system: _PoolQueue | _FullPools, requests: Sequence[Request]) -> Outcome:
    pooling = system.pooling
    pooling.check(request.name for request in requests)
    if isinstance(system, BatchQueue):
        return inspect_queue(system, requests)
    values: dict[Request, Value] = {}
    for request in requests:
        if request == TESTS_DISTRIBUTION:
            values[request] = tests_distribution(pooling.full_pools, pooling.pools_per_sample)
        elif request.name in pooling.when_full:
            values[request] = pooling.when_full[request.name]
        else:
            problem = f"is needed for {request.name}"
            raise InvalidParameter("arrivals", problem, "Give arrivals and test_time.")
    return Outcome(values, solver="closed form", notes=system.notes)


def _glance(values: Values, requests: Sequence[Request]) -> Outcome:
    if values["arrivals"] is None or values["test_time"] is None:
        return Outcome()
    _, scheme, size = build_pooling(values).groups[0]
    mean = figures_of(scheme, size)[0] * own_time(values["test_time"], values["slot"], "test_time")
    return glance_at_queue(values, lambda _: Atoms.fixed(mean), size, requests)


class _PoolMethod(Method):
    """A method of the batch queue, which also gives the tests per pool from the pools' sizes."""

    @cached_property
    def solve(self) -> Solve:
        return partial(_solve, Method(self.name, self.accuracy, self.help, self.target).solve)


def _solve(
    solve: Solve, systems: Sequence[_PoolQueue], requests: Sequence[Request], effort: Effort
) -> list[Outcome]:
    if TESTS_DISTRIBUTION not in requests:
        return solve(systems, requests, effort)
    wanted = dict.fromkeys(_POOL_SIZES if each == TESTS_DISTRIBUTION else each for each in requests)
    outcomes = solve(systems, list(wanted), effort)
    for index, (system, outcome) in enumerate(zip(systems, outcomes, strict=True)):
        if isinstance(shares := outcome.values.get(_POOL_SIZES), list):
            tests = tests_distribution(system.pooling.all_pools, shares)
            outcomes[index] = replace(outcome, values={**outcome.values, TESTS_DISTRIBUTION: tests})
    return outcomes


def _usual_measures(values: Values) -> tuple[str, ...]:
    queue = () if values["arrivals"] is None else usual_queue_measures(values)
    return (*queue, *usual_assay_measures(values))


MODEL = Model(
    name="group-testing",
    summary="Samples are tested in pools, and positive pools are retested, one test at a time.",
    parameters=(
        *ASSAY_PARAMETERS,
        Parameter("arrivals", ARRIVALS, "how samples arrive; leave it out to ignore time"),
        Parameter("test_time", DURATION, "time of one test; needed with arrivals"),
        *QUEUE_PARAMETERS,
    ),
    measures=(*ASSAY_MEASURES, *QUEUE_MEASURES),
    methods=tuple(
        _PoolMethod(**{field.name: getattr(method, field.name) for field in fields(method)})
        for method in QUEUE_METHODS
    ),
    build=_build,
    inspect=_inspect,
    glance=_glance,
    usual_measures=_usual_measures,
    example=_EXAMPLE,
    shares_work=("threshold",),
    assumptions=(
        "Samples are positive independently of each other, with the stated prevalence.",
        "Tests err independently of each other, at the stated sensitivity and specificity. Left "
        "out, they never err.",
        "With arrivals, a pool's tests and retests run one after another, the oldest samples are "
        "pooled first, and a pool's results come out together.",
        "With arrivals, figures are long-run values under unchanging conditions; a trace is "
        "replayed once, from an empty system.",
    ),
)
