"""From declared parameters to a batch queue, and what can be said of one without solving it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from tuner_models.arrays import Floats
from tuner_models.batch_queue.declaration import ITEM_MEASURES, is_delay
from tuner_models.batch_queue.system import BatchQueue
from tuner_models.distributions.arrival_kinds import build_arrivals, steady_stream
from tuner_models.distributions.recorded import Replayed
from tuner_models.distributions.service import Service
from tuner_models.distributions.slots import own_time
from tuner_models.errors import Conflict, InvalidParameter
from tuner_models.measures import Request
from tuner_models.model import Outcome
from tuner_models.parameters import Values

LOAD = Request("load")
_OF_ONE_ITEM = frozenset(measure.name for measure in ITEM_MEASURES)


def build_queue(
    values: Values,
    service: Service,
    size_name: str,
    batch_ratios: Mapping[str, tuple[Floats, Floats]] | None = None,
) -> BatchQueue:
    """The queue that the shared queue parameters describe, with `size_name` as its capacity."""
    slot, capacity, threshold = values["slot"], values[size_name], values["threshold"]
    if threshold > capacity:
        raise Conflict(
            "threshold",
            f"is above {size_name} ({capacity})",
            f'Keep it at or below {size_name}; in a range, write max = "{size_name}".',
        )
    timeout = values["timeout"]
    if timeout is not None:
        timeout = own_time(timeout, slot, "timeout")
    beta, notes = _start_chances(values, capacity)
    queue = BatchQueue(
        arrivals=build_arrivals(values["arrivals"], slot),
        service=service,
        capacity=capacity,
        threshold=threshold,
        beta=beta,
        timeout=timeout if threshold > 1 else None,
        timer=values["timer"],
        buffer=values["buffer"],
        servers=values["servers"],
        batch_ratios=batch_ratios or {},
        time_unit=slot or 1.0,
        notes=notes,
    )
    _check_buffer(queue)
    # A service refuses the sizes it cannot serve when asked, and remembers the others.
    list(map(service, range(capacity, queue.smallest_batch - 1, -1)))
    return queue


def _start_chances(values: Values, capacity: int) -> tuple[tuple[float, ...], tuple[str, ...]]:
    beta, threshold, empty = values["beta"], values["threshold"], values["empty_batches"]
    listed = isinstance(beta, tuple)
    if not (any(beta) if listed else beta):
        return (), ()
    if values["slot"] is None:
        raise InvalidParameter(
            "beta",
            "is a chance per slot, and no slot is given",
            "Give slot, or use timeout to start below the threshold in continuous time.",
        )
    if listed and len(beta) < threshold:
        raise InvalidParameter(
            "beta",
            f"has {len(beta)} entries, and a threshold of {threshold} needs {threshold}",
            f"Give a chance for each queue length from 0 to {threshold - 1}.",
        )
    chances = beta if listed else (beta,) * capacity
    if empty or threshold == 0:
        return chances, ()
    unused = "The first entry of beta is for an empty queue: it is unused without empty_batches."
    return (0.0, *chances[1:]), (unused,) if listed and beta[0] else ()


def _check_buffer(queue: BatchQueue) -> None:
    if queue.buffer is None:
        return
    if queue.slotted and queue.buffer == 0:
        problem = "loses every item, as in slots each arrival waits for the next boundary"
        raise Conflict("buffer", problem, "Give it at least one place.")
    needed = queue.threshold if queue.slotted else queue.threshold - 1
    if queue.buffer < needed:
        raise Conflict(
            "buffer",
            f"is too small to reach the threshold ({queue.threshold})",
            f'Give it at least {needed} places; in a range, write min = "threshold".',
        )


def with_initial_rate(queue: BatchQueue, values: Values) -> BatchQueue:
    """The queue that starts in the steady state of its arrivals, scaled to `initial_rate`."""
    if not values["initial_rate"]:
        return queue
    if isinstance(queue.arrivals, Replayed):
        remedy = "Leave it out, or use random arrivals, such as those that `tuner fit` prints."
        raise InvalidParameter(
            "initial_rate", "has no use with a trace, which starts empty", remedy
        )
    given, slot = values["arrivals"], values["slot"]
    factor = values["initial_rate"] * queue.time_unit / queue.arrivals.rate
    try:
        initial = build_arrivals(Values({**given, "scale": given["scale"] * factor}), slot)
    except InvalidParameter:
        problem = "is a rate that this kind of arrivals cannot be scaled to"
        raise InvalidParameter("initial_rate", problem, "Bring it nearer to their rate.") from None
    if (earlier := replace(queue, arrivals=initial)).overloaded:
        raise Conflict(
            "initial_rate",
            f"gives a load of {earlier.load:.6g}, which has no steady state to start from",
            "Lower it, serve faster, or give a buffer.",
        )
    return replace(queue, initial=initial)


def inspect_queue(queue: BatchQueue, requests: Sequence[Request]) -> Outcome:
    """An overloaded queue is unstable, unless all that is asked concerns single items."""
    if queue.buffer == queue.threshold == 0 and any(is_delay(each.name) for each in requests):
        note = (
            "With threshold = 0 the server is never free, so buffer = 0 loses every item, and no "
            "item has a wait or a sojourn. Raise one of them."
        )
        return Outcome(status="invalid", notes=(note,))
    load, notes, overloaded = queue.load, queue.notes, queue.overloaded
    if overloaded and isinstance(queue.arrivals, Replayed):
        notes += (
            f"The load is {load:.6g}. At 1 or more the queue grows for as long as the trace "
            "lasts, so a longer trace would give longer waits.",
        )
    elif overloaded:
        note = f"The load is {load:.6g}. At 1 or more the queue grows without bound."
        notes, asked = (*notes, note), {request.name for request in requests} - {LOAD.name}
        if not asked or not asked <= _OF_ONE_ITEM:
            alone = " and ".join(sorted(asked & _OF_ONE_ITEM))
            hint = (f"Leave out the steady-state measures to get {alone}.",) if alone else ()
            return Outcome(
                {LOAD: load}, "unstable", notes=(note, *hint), diagnostics={"load": load}
            )
    return Outcome({LOAD: load} if LOAD in requests else {}, notes=notes)


def glance_at_queue(
    values: Values, service: Service, capacity: int, requests: Sequence[Request]
) -> Outcome:
    """`inspect_queue` from the little that decides the load. No trace is ever unstable."""
    if values["arrivals"]["kind"] == "trace":
        return Outcome()
    arrivals, servers = steady_stream(values["arrivals"], values["slot"]), values["servers"]
    queue = BatchQueue(arrivals, service, capacity, buffer=values["buffer"], servers=servers)
    return inspect_queue(queue, requests)
