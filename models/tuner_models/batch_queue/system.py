"""One design of the batch queue, as its solvers and its simulator see it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from tuner_models.arrays import Floats
from tuner_models.distributions.arrivals import Arrivals
from tuner_models.distributions.service import Service
from tuner_models.model import FULL_LOAD


@dataclass(frozen=True, eq=False)
class BatchQueue:
    """A free server starts once `threshold` items wait, and takes up to `capacity`, oldest first.

    Times are in slots when the arrivals are slotted. At a slot boundary a service ends, the next
    may start, and the state is observed; arrivals follow during the slot, and the rest of that
    slot counts neither in their wait nor on a timer. The system starts empty.

    Below the threshold, a free server with n items waiting starts with the chance `beta[n]` at
    each boundary. `beta` has at least `threshold` entries, or none when it is all zero; it is used
    only in slots, and `beta[0]` is zero unless batches may be empty. With a threshold of 0 the
    server never rests. It also starts once an item waits and the timer has reached `timeout`:
    `oldest` is the wait of the oldest item, and `idle` the time since a server was first free
    with an item waiting, counted afresh after every start. `timeout` is None when it cannot
    matter.

    `buffer` counts waiting places. In slots every arrival needs one until the next boundary. In
    continuous time the items of a group that start at once need none. Of a group that does not
    fit, the last items are lost.

    `service` may be asked only for sizes from `smallest_batch` to `capacity`. `arrivals` and
    `service` are the same objects for designs that share them, so they serve as cache keys.

    With `initial`, the transient measures start from the steady state under those arrivals, which
    have the same phases: item 1 is a typical item of it, and `arrivals` take over after its group.

    Each entry of `batch_ratios` is a measure: the sum over all batches of one function of their
    size over the sum of another, both listed for sizes 0 to `capacity`.
    """

    arrivals: Arrivals
    service: Service
    capacity: int
    threshold: int = 1
    beta: tuple[float, ...] = ()
    timeout: float | None = None
    timer: Literal["oldest", "idle"] = "oldest"
    buffer: int | None = None
    servers: int = 1
    batch_ratios: Mapping[str, tuple[Floats, Floats]] = field(default_factory=dict)
    time_unit: float = 1.0
    notes: tuple[str, ...] = ()
    initial: Arrivals | None = None

    @property
    def slotted(self) -> bool:
        return self.arrivals.slotted

    @property
    def smallest_batch(self) -> int:
        smallest = self.threshold
        if self.beta:
            smallest = next((size for size in range(smallest) if self.beta[size]), smallest)
        return smallest if self.timeout is None else min(smallest, 1)

    @property
    def load(self) -> float:
        work = self.arrivals.rate * self.service(self.capacity).mean
        return work / (self.capacity * self.servers)

    @property
    def overloaded(self) -> bool:
        """Whether the queue grows without bound."""
        return self.buffer is None and self.load >= FULL_LOAD
