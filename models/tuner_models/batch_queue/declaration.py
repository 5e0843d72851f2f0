"""The parameters, measures and methods of the batch queue, shared by the models built on it."""

from tuner_models.measures import Measure, statistics_of
from tuner_models.model import Method
from tuner_models.parameters import (
    DURATION,
    PROBABILITY,
    RATE,
    TIME,
    TIME_SQUARED,
    Count,
    Flag,
    ListOf,
    Number,
    Parameter,
    Text,
    Values,
)

MAX_CAPACITY = 8192
CAPACITY = Count(1, MAX_CAPACITY)

QUEUE_PARAMETERS = (
    Parameter("slot", DURATION, "length of a time slot; leave it out for continuous time"),
    Parameter(
        "threshold", Count(0, MAX_CAPACITY), "a free server starts once this many wait", default=1
    ),
    Parameter(
        "beta",
        ListOf(PROBABILITY, or_single=True),
        "chance per slot of starting below the threshold; or a list for 0, 1, ... waiting",
        default=0.0,
    ),
    Parameter("empty_batches", Flag(), "beta may start a batch of none", default=False),
    Parameter(
        "timeout",
        Number(TIME, whole_slots=True),
        "start below the threshold once the timer reaches this",
    ),
    Parameter(
        "timer",
        Text(("oldest", "idle")),
        "the wait of the oldest item, or the time since the server was free with an item waiting",
        default="oldest",
    ),
    Parameter("buffer", Count(0, 10**7), "waiting places; leave it out for no limit"),
    Parameter("servers", Count(1, 10_000), "identical servers on one queue", default=1),
)


def _delay(name: str, what: str) -> tuple[Measure, ...]:
    return statistics_of(name, what, TIME, "; lost items are not counted")


def _content(name: str, what: str) -> tuple[Measure, ...]:
    return (
        Measure(f"mean_{name}", f"mean number of {what}, over time"),
        Measure(f"{name}_variance", f"variance of the number of {what}"),
        Measure(f"{name}_p", f"percentile of the number of {what}", percentile=True),
        Measure(
            f"{name}_tail",
            f"share of time with more than n {what}",
            argument=Count(0, 10**9),
            share=True,
        ),
        Measure(f"{name}_distribution", f"share of time with 0, 1, ... {what}", distribution=True),
    )


QUEUE_MEASURES = (
    *_delay("wait", "time in the queue"),
    Measure("mean_wait_behind", "part of mean_wait spent behind earlier batches", TIME),
    Measure("mean_wait_filling", "part of mean_wait spent beside a free server", TIME),
    *_delay("sojourn", "time in queue and service"),
    *_content("queue", "items waiting"),
    *_content("system", "items waiting or in service"),
    Measure("load", "traffic as a share of what full batches can carry"),
    Measure("working_probability", "share of time that a server is serving", share=True),
    Measure("loss_ratio", "share of items lost to a full buffer", share=True),
    Measure("throughput", "items served per unit of time", RATE),
    Measure("batch_rate", "batches started per unit of time", RATE),
    Measure("mean_batch_size", "mean number of items in a batch, empty batches included"),
    Measure("filling_degree", "mean batch size over the largest", share=True),
    Measure("batch_size_distribution", "share of batches of 0, 1, ... items", distribution=True),
    Measure("server_distribution", "share of time with 0, 1, ... in service", distribution=True),
    Measure(
        "completion_distribution",
        "share of service completions that leave 0, 1, ... items in the system",
        distribution=True,
    ),
    Measure(
        "idle_queue_distribution",
        "share of a server's free time with 0, 1, ... items waiting",
        distribution=True,
    ),
    Measure("wait_pole", "dominant pole of the wait behind earlier batches, in slots"),
    Measure(
        "buffer_for_loss",
        "least n whose queue_tail(n) is at most this, by the dominant-pole method",
        argument=Number(high=1.0, positive=True),
    ),
)

MAX_ITEM = 100_000

INITIAL_RATE = Parameter(
    "initial_rate",
    Number(RATE),
    "transients start from the steady state at this arrival rate; leave it out to start empty",
)

#: These concern one item, so they have a value in overload too.
ITEM_MEASURES = (
    Measure("mean_sojourn_of", "mean sojourn of the k-th item", TIME, Count(1, MAX_ITEM)),
    Measure(
        "sojourn_variance_of",
        "variance of the sojourn of the k-th item",
        TIME_SQUARED,
        Count(1, MAX_ITEM),
    ),
)

TRANSIENT_MEASURES = (
    *ITEM_MEASURES,
    Measure(
        "settling_items",
        "first k from which mean_sojourn_of(k) stays within this time of mean_sojourn",
        argument=DURATION,
    ),
    Measure(
        "sojourn_autocorrelation",
        "correlation of the sojourns of two items that are k apart, in the steady state",
        argument=Count(0, MAX_ITEM),
    ),
)

_APPROXIMATIONS = "tuner_models.batch_queue.approximations"

QUEUE_METHODS = (
    Method("exact", "exact", "Markov chain solution", "tuner_models.batch_queue.exact:solve"),
    Method("simulate", "simulated", "simulation", "tuner_models.batch_queue.simulation:solve"),
    *(
        Method(name, "approximate", text, f"{_APPROXIMATIONS}.{name.replace('-', '_')}:solve")
        for name, text in (
            ("light-traffic", "means to first order in the arrival rate"),
            ("heavy-traffic", "the leading term as the load approaches 1"),
            ("dominant-pole", "geometric tails of queue and wait, and the buffer they imply"),
        )
    ),
)


def is_delay(measure: str) -> bool:
    """Whether it is taken over the items that are admitted."""
    return any(word in measure for word in ("wait", "sojourn", "settling"))


def usual_queue_measures(values: Values) -> tuple[str, ...]:
    loss = () if values["buffer"] is None else ("loss_ratio",)
    delays = ("mean_sojourn", "mean_wait", "mean_wait_behind", "mean_wait_filling")
    return (
        *(() if values["buffer"] == values["threshold"] == 0 else delays),
        "mean_queue",
        *loss,
        "mean_batch_size",
        "filling_degree",
        "working_probability",
        "load",
    )
