"""The kernel for one server, against the general one on the same random numbers."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tuner.spec.spec import load_spec
from tuner_models.batch_queue.simulation.engine import Design, Engine
from tuner_models.simulation.sources import recorded_chunks

#: Batches that fill part of the lanes, all of them, and several sets.
SIZES = st.sampled_from([1, 1, 2, 3, 6, 8, 9, 16, 40])


def followed(design, times, watch):
    """Only the general kernel can watch the queue."""
    engine, delays, sums = Engine(design, 1, watch), [], []
    cuts = [0, *np.searchsorted(times, times[:: max(len(times) // 7, 1)], "right"), len(times)]
    for start, stop in pairwise(cuts):
        for chunk in recorded_chunks(times, start, stop):
            delays += [np.vstack([log.serials, log.delays]) for log in engine.run(chunk)]
        sums.append([*engine.sums.values(), *engine.sizes, len(engine.waiting)])
    return np.hstack(delays), np.array(sums)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    capacity=SIZES,
    threshold=SIZES,
    timeout=st.sampled_from([None, 0, 1, 3, 20]),
    timer=st.sampled_from(["idle", "oldest"]),
    slotted=st.booleans(),
    random=st.booleans(),
    gap=st.sampled_from([0.3, 2, 10]),
    items=st.sampled_from([1, 5, 400, 400, 400, 50_000]),
)
def test_both_kernels_agree(capacity, threshold, timeout, timer, slotted, random, gap, items):
    """Times are tenths, so arrivals tie with each other, with timers and with fixed services."""
    kind = ("geometric" if slotted else "exponential") if random else "fixed"
    system = {
        "arrivals": {"kind": "poisson", "rate": 1},
        "service": {"kind": kind, "base": 0.2, "per_item": 0.1},
        "capacity": capacity,
        "threshold": min(threshold, capacity),
    }
    system |= {"slot": 0.1} if slotted else {}
    system |= {} if timeout is None else {"timeout": timeout / 10, "timer": timer}
    spec = load_spec({"model": "batch-queue", "system": system})
    design = Design(spec.model.build(spec.values(())[0]))
    times = np.random.default_rng(capacity).poisson(gap, items).cumsum() / (1 if slotted else 10)
    pairs = zip(followed(design, times, False), followed(design, times, True), strict=True)
    for single, general in pairs:
        np.testing.assert_allclose(single, general, rtol=1e-9, atol=1e-8)


@pytest.mark.parametrize("watch", [False, True])
@pytest.mark.parametrize("capacity", [1, 7, 8, 9, 100])
@pytest.mark.parametrize("items", [1, 2, 9, 101, 70_001])
def test_whole_lanes_stay_within_their_rows(capacity, items, watch):
    """All items come at once, so the last batch reaches as near to the end of a row as any can."""
    system = {
        "arrivals": {"kind": "poisson", "rate": 1},
        "service": {"kind": "fixed", "mean": 2},
        "capacity": capacity,
    }
    spec = load_spec({"model": "batch-queue", "system": system})
    delays, _ = followed(Design(spec.model.build(spec.values(())[0])), np.zeros(items), watch)
    waits = 2 * (np.arange(items) // capacity)
    np.testing.assert_array_equal(delays, [np.arange(items), waits, waits + 2, 0 * waits])
