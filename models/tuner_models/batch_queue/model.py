"""The `batch-queue` model."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, replace

from tuner_models.batch_queue.build import (
    build_queue,
    glance_at_queue,
    inspect_queue,
    with_initial_rate,
)
from tuner_models.batch_queue.declaration import (
    CAPACITY,
    INITIAL_RATE,
    QUEUE_MEASURES,
    QUEUE_METHODS,
    QUEUE_PARAMETERS,
    TRANSIENT_MEASURES,
    usual_queue_measures,
)
from tuner_models.batch_queue.system import BatchQueue
from tuner_models.batch_queue.transient.methods import LARGE_K, WithTransients
from tuner_models.distributions.arrival_kinds import ARRIVALS
from tuner_models.distributions.measured import extrapolation_notes
from tuner_models.distributions.service import SERVICE, build_service
from tuner_models.errors import InvalidParameter
from tuner_models.measures import Request
from tuner_models.model import Model, Outcome
from tuner_models.parameters import Parameter, Values

_EXAMPLE = """\
name = "my-batch-queue"
model = "batch-queue"

[system]                      # what is given
arrivals = { kind = "poisson", rate = "120/min" }
# The mean time of a batch is base + per_item x its size.
service = { kind = "gamma", base = "2 s", per_item = "0.1 s", cv = 0.5 }

[design]                      # what may be chosen
capacity = { min = 1, max = 32 }
threshold = { min = 1, max = "capacity" }

[baseline]                    # optional: today's design, to compare with
capacity = 8
threshold = 8

[goal]
minimize = "mean_sojourn"
subject_to = ["working_probability <= 0.85"]
"""


def _build(values: Values) -> BatchQueue:
    queue = build_queue(values, build_service(values["service"], values["slot"]), "capacity")
    queue = with_initial_rate(queue, values)
    notes = extrapolation_notes(values["service"], queue.smallest_batch, queue.capacity)
    return replace(queue, notes=queue.notes + notes) if notes else queue


def _glance(values: Values, requests: Sequence[Request]) -> Outcome:
    service = build_service(values["service"], values["slot"])
    return glance_at_queue(values, service, values["capacity"], requests)


def _usual_measures(values: Values) -> tuple[str, ...]:
    """In overload the others have no value, and would hide those of a goal on single items."""
    with suppress(InvalidParameter):
        if _build(values).overloaded and values["arrivals"]["kind"] != "trace":
            return ("load",)
    return usual_queue_measures(values)


MODEL = Model(
    name="batch-queue",
    summary="A server takes waiting items in batches.",
    parameters=(
        Parameter("arrivals", ARRIVALS, "how items arrive", required=True),
        Parameter("service", SERVICE, "how long a batch takes", required=True),
        Parameter("capacity", CAPACITY, "the largest batch", required=True),
        *QUEUE_PARAMETERS,
        INITIAL_RATE,
    ),
    measures=(*QUEUE_MEASURES, *TRANSIENT_MEASURES),
    methods=(*(WithTransients(*astuple(method)) for method in QUEUE_METHODS), LARGE_K),
    build=_build,
    inspect=inspect_queue,
    glance=_glance,
    usual_measures=_usual_measures,
    example=_EXAMPLE,
    shares_work=("threshold",),
    # With single items, give the k-th service one length: more room ends none of them later.
    loss_falls_with_buffer=lambda given: (
        given["capacity"] == given["threshold"] == 1 and not given["empty_batches"]
    ),
    assumptions=(
        "Items arrive as the study describes, however long the queue is, and none gives up "
        "waiting.",
        "A free server takes the oldest items first, up to the largest batch. Nothing joins a "
        "batch once it has started, and its items finish together.",
        "A batch's time depends only on its size, and is independent of other batches. No time is "
        "counted outside the queue and the service.",
        "With slots, batches start only between slots, and the rest of an item's arrival slot is "
        "not counted as waiting.",
        "Transients apart, figures are long-run values under unchanging conditions. A trace is "
        "replayed once, from an empty system.",
    ),
)
