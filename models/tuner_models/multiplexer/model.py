"""The `multiplexer` model."""

from collections.abc import Sequence

from tuner_models.distributions.service import SERVICE
from tuner_models.measures import Measure, Request, statistics_of
from tuner_models.model import Method, Model, Outcome
from tuner_models.multiplexer.build import build_link, inspect_link
from tuner_models.packets.traffic import (
    BYTES,
    LINK_RATE,
    PACKET_ARRIVALS,
    PACKET_SIZE,
)
from tuner_models.parameters import (
    DATA_RATE,
    RATE,
    SIZE,
    TIME,
    Count,
    Kinds,
    ListOf,
    Number,
    Parameter,
    Text,
    Values,
)

_EXAMPLE = """\
name = "my-multiplexer"
model = "multiplexer"

[system]                      # what is given
arrivals = { kind = "poisson", rate = "30000/s" }      # packets
packet_size = { kind = "table", values = ["40 B", "1500 B"], probabilities = [0.8, 0.2] }
link_rate = "149.76 Mbit/s"   # cells of 53 B, each with 48 B of a packet
discard = "packet"            # or "cell", or "threshold" with discard_threshold

[design]                      # what may be chosen
buffer = { min = 32, max = 2000 }

[baseline]                    # optional: today's design, to compare with
buffer = 256

[goal]
minimize = "buffer"
subject_to = ["packet_loss_ratio <= 1e-6"]
"""

_MOST = 10**7
_SERVICE = Kinds({kind: own for kind, own in SERVICE.kinds.items() if kind != "geometric"})

_PARAMETERS = (
    Parameter(
        "arrivals",
        PACKET_ARRIVALS,
        "cells, whose groups are the packets; or packets, where they have sizes",
        required=True,
    ),
    Parameter("packet_size", PACKET_SIZE, "in place of arrivals.group, or of a trace's own sizes"),
    Parameter("cell_payload", BYTES, "how much of a packet a cell carries; 48 B if left out"),
    Parameter("trailer", Number(SIZE), "added to each packet; the 8 B of AAL5 if left out"),
    Parameter(
        "service", ListOf(_SERVICE, or_single=True), "how long a cell takes; or a list by level"
    ),
    Parameter("link_rate", LINK_RATE, "in place of service: the rate at which cells are sent"),
    Parameter(
        "cell_size",
        ListOf(BYTES, or_single=True),
        "with link_rate: a cell with its header, 53 B if left out; or a list by level",
    ),
    Parameter(
        "switch_at",
        ListOf(Count(1, _MOST)),
        "cells present, at the start of a service, from which levels 1, 2, ... apply",
    ),
    Parameter("buffer", Count(0, _MOST), "places for waiting cells; leave it out for no limit"),
    Parameter(
        "discard",
        Text(("cell", "packet", "threshold")),
        "lose cells that do not fit, packets that do not fit, or also packets past a threshold",
        default="cell",
    ),
    Parameter(
        "discard_threshold",
        Count(1, _MOST),
        "a packet that finds this many cells waiting is lost whole",
        only_with=("discard", ("threshold",)),
    ),
    Parameter("initial_cells", Count(0, _MOST), "cells present at time 0, for *_at(t)", default=0),
)

_MEASURES = (
    Measure("loss_ratio", "share of cells lost", share=True),
    Measure("packet_loss_ratio", "share of packets that lose a cell", share=True),
    Measure("throughput", "cells sent per unit of time", RATE),
    Measure("goodput", "cells of intact packets per unit of time", RATE),
    Measure("data_goodput", "data of intact packets per unit of time", DATA_RATE),
    Measure("load", "cell rate x mean service at the last level"),
    Measure("working_probability", "share of time that the link is sending", share=True),
    Measure("level_share", "share of cells served at level n", argument=Count(0, 999), share=True),
    *statistics_of("wait", "time of a cell in the queue", TIME, "; lost cells are not counted"),
    *statistics_of("sojourn", "time of a cell in queue and service", TIME),
    *statistics_of("virtual_wait", "time from a random moment until its cells have left", TIME),
    *statistics_of("queue", "number of cells waiting", remark=", over time"),
    Measure("queue_distribution", "share of time with 0, 1, ... cells waiting", distribution=True),
    *statistics_of("system", "number of cells present", remark=", over time"),
    Measure("system_distribution", "share of time with 0, 1, ... cells present", distribution=True),
    Measure(
        "completion_distribution",
        "share of departures that leave 0, 1, ... cells behind",
        distribution=True,
    ),
    Measure("mean_queue_at", "mean number of cells waiting at time t", argument=Number(TIME)),
    Measure("mean_system_at", "mean number of cells present at time t", argument=Number(TIME)),
    Measure(
        "system_distribution_at",
        "chance of 0, 1, ... cells present at time t",
        argument=Number(TIME),
        distribution=True,
    ),
)


def _glance(values: Values, requests: Sequence[Request]) -> Outcome:
    quick = values["arrivals"]["kind"] == "poisson"
    return inspect_link(build_link(values), requests) if quick else Outcome()


def _usual_measures(values: Values) -> tuple[str, ...]:
    lossy = values["buffer"] is not None or values["discard"] == "threshold"
    losses = ["loss_ratio", "packet_loss_ratio", "goodput"] if lossy else []
    if lossy and values["packet_size"]:
        losses.append("data_goodput")
    levels = range(len(values["switch_at"]) + 1) if values["switch_at"] else ()
    shares = (f"level_share({level})" for level in levels)
    delays = ("mean_sojourn", "mean_wait", "mean_queue")
    return (*losses, *delays, *shares, "working_probability", "load")


MODEL = Model(
    name="multiplexer",
    summary="Packets of cells share one link, with a buffer, discard rules and overload control.",
    parameters=_PARAMETERS,
    measures=_MEASURES,
    methods=(
        Method("exact", "exact", "for Poisson packets", "tuner_models.multiplexer.exact:solve"),
        Method("simulate", "simulated", "simulation", "tuner_models.multiplexer.simulation:solve"),
    ),
    build=build_link,
    inspect=inspect_link,
    glance=_glance,
    usual_measures=_usual_measures,
    example=_EXAMPLE,
    # Give the k-th service one length: with more room, none of them ends later.
    loss_falls_with_buffer=lambda given: given["discard"] == "cell" and not given["switch_at"],
    shares_work=("buffer", "discard_threshold"),
    assumptions=(
        "All cells of a packet arrive at one instant, and cells leave one by one, oldest first.",
        "Senders do not react to loss or delay: nothing is sent again, and nobody slows down.",
        "Service times are independent of each other, given the level at which each one starts.",
        "Figures are long-run values under unchanging conditions, unless they name a time; a "
        "trace is replayed from its start.",
    ),
)
