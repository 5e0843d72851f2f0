"""A running batch queue: the memory of the kernel, and its clock."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, cast

import numpy as np

from tuner_models.arrays import Floats, Integers
from tuner_models.batch_queue.simulation.kernel import STATE, STEPS, SUMS, advance
from tuner_models.batch_queue.simulation.single import announce, serve
from tuner_models.batch_queue.system import BatchQueue
from tuner_models.distributions.laws import Atoms, is_memoryless
from tuner_models.simulation.estimators import LONGEST_LIST
from tuner_models.simulation.lanes import LANES
from tuner_models.simulation.sampling import is_random, law_table
from tuner_models.simulation.sources import CHUNK, Chunk
from tuner_models.simulation.streams import exponential, log_uniforms, stream

_UNLIMITED = 2**62
#: The hazard of a certain start: more than any exponential draw.
_CERTAIN = 64.0
#: For batches up to this size, a bulk draw for every item beats a single draw for every batch.
_SMALL_BATCH = 16
#: Times closer than this, relative to the clock, differ only by rounding.
ROUNDING = 2.0**-46
#: The state as Python sees it. NumPy's own access to a field is ten times slower.
_Fields: Any = np.ctypeslib.as_ctypes_type(cast(Any, STATE))


class Log(NamedTuple):
    """What one call of the kernel saw. The next call overwrites the arrays.

    `delays` has rows of waits, sojourns and filling times for the items numbered `serials`.
    `levels` has rows of durations, items waiting, items in service and free servers.
    """

    serials: Integers
    delays: Floats
    levels: Floats
    dust: float


class Design:
    """A batch queue in the arrays that the kernel reads."""

    def __init__(self, system: BatchQueue) -> None:
        self.system = system
        sizes = range(system.smallest_batch, system.capacity + 1)
        self.laws = [system.service(size) for size in sizes]
        self.service = law_table([Atoms.fixed(1)] * sizes.start + self.laws)
        chances = system.beta[: system.threshold] if system.slotted else ()
        self.hazards = np.zeros(system.threshold + 1)
        self.hazards[: len(chances)] = [-math.log1p(-p) if p < 1 else _CERTAIN for p in chances]
        self.random = is_random(self.service) or any(0 < chance < 1 for chance in chances)
        usual = max(system.smallest_batch, min(system.load, 1) * system.capacity)
        self.draws_in_bulk = usual <= _SMALL_BATCH and all(map(is_memoryless, self.laws))
        self.shortest_mean = min(law.mean for law in self.laws)
        #: The mean length of the full batch's service that a moment of work falls in.
        self.busy_time = self.laws[-1].moment(2) / self.laws[-1].mean

    @property
    def empty_batch_rate(self) -> float:
        """Batches per unit of time while no item comes."""
        system = self.system
        if system.smallest_batch:
            return 0.0
        rest = 1 / system.beta[0] - 1 if system.threshold else 0.0
        return system.servers / (self.laws[0].mean + rest)


class Engine:
    """Starts empty. `resolution` is the rounding error that arrival times already carry."""

    def __init__(
        self, design: Design, seed: int, watch: bool, repeat: int = 0, resolution: float = 0.0
    ) -> None:
        system = design.system
        self._design, self._resolution = design, resolution
        self._at_once = system.capacity * system.servers
        self._record = np.zeros(1, dtype=STATE)
        self._state = state = _Fields.from_buffer(self._record.data)
        self._sums = self._record.view(np.float64)[-len(SUMS) :]
        state.capacity, state.threshold = system.capacity, system.threshold
        state.servers = system.servers
        state.buffer = _UNLIMITED if system.buffer is None else system.buffer
        state.places = state.buffer + (0 if system.slotted else self._at_once)
        state.timeout = np.inf if system.timeout is None else system.timeout
        state.idle_timer, state.watch = system.timer == "idle", watch
        state.by_chance = bool(design.hazards.any())
        plain = system.servers == 1 and system.buffer is None and system.threshold > 0
        self._by_batch = plain and not (watch or state.by_chance)
        state.service_key = stream(seed, "service", repeat)
        state.spare_key = spare_key = stream(seed, "decisions", repeat)
        state.reluctance = exponential(spare_key, 0)
        self._arrived, self._serials = np.empty(0), np.empty(0, dtype=np.int64)
        self._ends, self._loads = np.zeros(system.servers), np.zeros(system.servers, dtype=np.int64)
        self._delays, self._levels = np.empty((3, 0)), np.empty((4, STEPS if watch else 0))
        #: Counts by size of batch, and by items left behind.
        self.sizes = np.zeros(system.capacity + 1)
        self.completions = np.zeros(LONGEST_LIST + 2 if watch else 0)

    @property
    def waiting(self) -> Integers:
        """The numbers of the waiting items, oldest first."""
        return self._serials[self._state.head : self._state.tail]

    @property
    def sums(self) -> dict[str, float]:
        return dict(zip(SUMS, self._sums.tolist(), strict=True))

    def reset(self) -> None:
        """Sets `sums`, `sizes` and `completions` to zero."""
        self._sums[:] = self.sizes[:] = self.completions[:] = 0

    def run(self, chunk: Chunk) -> Iterator[Log]:
        """Runs up to the start of the next chunk; after the last, until nothing more will leave."""
        state, design = self._state, self._design
        self._make_room(chunk.items)
        state.origin, state.event = state.now, 0
        dust = 0.0
        if not design.system.slotted:
            span = end if (end := chunk.times.item(-1)) < math.inf else chunk.times.item(-2)
            dust = ROUNDING * (state.now + span + design.busy_time) + self._resolution
        state.dust = dust
        if self._by_batch:
            announce(self._record, chunk.times, chunk.counts, self._arrived, self._serials)
        finished = False
        while not finished:
            first = state.head
            finished, logged = self._advance(chunk)
            serials = self._serials[first : state.head]
            yield Log(serials, self._delays[:, : len(serials)], self._levels[:, :logged], dust)

    def _advance(self, chunk: Chunk) -> tuple[bool, int]:
        design, items = self._design, (self._arrived, self._serials)
        if self._by_batch:
            state = self._state
            listed = state.known - state.head
            count = min(listed, STEPS) if design.draws_in_bulk else 0
            drawn = log_uniforms(state.service_key, state.offered - listed, count)
            return serve(
                self._record, chunk.times, design.service, drawn, *items, self.sizes, self._delays
            ), 0
        return advance(
            self._record,
            chunk.times,
            chunk.counts,
            design.service,
            design.hazards,
            *items,
            self._ends,
            self._loads,
            self.sizes,
            self.completions,
            self._delays,
            self._levels,
        )

    def _make_room(self, items: int) -> None:
        """Moves the waiting items to the front and sets the clock back to zero.

        A long queue is moved only once as many items have left, which keeps the cost per item flat.
        """
        state = self._state
        head, tail, now = state.head, state.tail, state.now
        waiting = tail - head
        if waiting > max(head, CHUNK) and tail + items + LANES <= len(self._arrived):
            return
        arrived, serials = self._arrived[head:tail], self._serials[head:tail]
        needed = waiting + waiting // 4 + items + LANES
        if needed > len(self._arrived):
            room = needed + needed // 4
            self._arrived, self._serials = np.empty(room), np.empty(room, dtype=np.int64)
            self._delays = np.empty((3, min(room, STEPS + self._at_once + LANES)))
        self._arrived[:waiting], self._serials[:waiting] = arrived - now, serials
        if state.working:
            self._ends[: state.working] -= now
        state.head, state.tail = 0, waiting
        state.now = 0.0
        state.free_since -= now
        state.last_start -= now
