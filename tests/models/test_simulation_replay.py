"""The kernel against a naive simulation that looks at every tick of the clock."""

import math
import random
from collections import Counter, defaultdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.support import request, system
from tuner_models.batch_queue.simulation.replay import replay
from tuner_models.errors import InvalidParameter
from tuner_models.model import STRETCHES, Effort
from tuner_models.simulation.sources import CHUNK

ANY = {"kind": "poisson", "rate": 1}
ONE = {"kind": "fixed", "mean": 1}


def naive(queue, times, ticks, chance=None):
    """Whole times only. Returns the served items and the observations, in lists by name."""
    chance = chance or random.Random(1)
    arriving, seen = defaultdict(list), defaultdict(list)
    for number, time in enumerate(times):
        arriving[time - times[0]].append(number)
    waiting, running, idle_since = [], [], None
    for now in range(ticks):
        waiting += [{"number": number, "came": now, "filling": 0} for number in arriving[now]]
        if queue.slotted:
            waiting = waiting[: queue.buffer]
        running = [(end, size) for end, size in running if end > now]
        for _ in range(queue.servers - len(running)):
            if waiting and idle_since is None:
                idle_since = now
            start = len(waiting) >= queue.threshold
            if waiting and queue.timeout is not None:
                origin = idle_since if queue.timer == "idle" else waiting[0]["came"]
                start |= now - origin >= queue.timeout
            if start or (queue.beta and chance.random() < queue.beta[len(waiting)]):
                batch, waiting = waiting[: queue.capacity], waiting[queue.capacity :]
                duration, idle_since = queue.service(len(batch)).mean, None
                running.append((now + duration, len(batch)))
                seen["batches"].append((now, len(batch)))
                for item in batch:
                    wait = now - item["came"]
                    seen["items"].append({**item, "wait": wait, "sojourn": wait + duration})
        waiting = waiting[: queue.buffer]
        for item in waiting:
            item["filling"] += len(running) < queue.servers
        seen["queue"].append(len(waiting))
        seen["server"].append(sum(size for _, size in running))
        seen["free"].append(queue.servers - len(running))
    seen["left"] = [item["number"] for item in waiting]
    return seen


def replayed(queue, times, names, effort=None, **window):
    found = replay(queue, np.array(times), [*map(request, names)], effort or Effort(), **window)
    return {n: found.values[request(n)] for n in names if request(n) in found.values}, found


@st.composite
def queues(draw):
    capacity, slotted = draw(st.integers(1, 5)), draw(st.booleans())
    threshold = draw(st.integers(0, capacity))
    chances = st.lists(st.sampled_from([0, 0, 1]), min_size=5, max_size=5)
    return system(
        arrivals=ANY,
        slot=1 if slotted else None,
        service={"kind": "fixed", "base": draw(st.integers(1, 6)), "per_item": 1},
        capacity=capacity,
        threshold=threshold,
        beta=draw(chances) if slotted else 0,
        empty_batches=draw(st.booleans()),
        timeout=draw(st.none() | st.integers(0, 9)),
        timer=draw(st.sampled_from(["oldest", "idle"])),
        buffer=draw(st.none() | st.integers(max(threshold - 1, 0) + slotted, 8)),
        servers=draw(st.integers(1, 4)),
    )


@settings(max_examples=300)
@given(queues(), st.integers(0, 10**6), st.integers(0, 20), st.integers(30, 59))
def test_replay_equals_a_naive_simulation(queue, seed, first, last):
    times = np.cumsum(random.Random(seed).choices([0, 0, 0, 1, 1, 2, 3, 11], k=60)).tolist()
    seen = naive(queue, times, times[-1] + 500)
    items = [item for item in seen["items"] if first <= item["number"] <= last]
    left = sum(first <= number <= last for number in seen["left"])
    expected = {"loss_ratio": 1 - (len(items) + left) / (last - first + 1)}
    if items:
        waits, sojourns = ([item[name] for item in items] for name in ("wait", "sojourn"))
        filling = np.mean([item["filling"] for item in items])
        expected |= {
            "mean_wait": np.mean(waits),
            "mean_wait_filling": filling,
            "mean_wait_behind": np.mean(waits) - filling,
            "wait_tail(3)": np.mean(np.array(waits) > 3),
            "sojourn_variance": np.var(sojourns),
            "sojourn_p75": sorted(sojourns)[math.ceil(0.75 * len(items)) - 1],
        }
    if later := [time for time in times if time > times[last]]:
        span = slice(times[first] - times[0], later[0] - times[0])
        waiting, serving, free = (np.array(seen[n][span]) for n in ("queue", "server", "free"))
        sizes = [size for now, size in seen["batches"] if span.start <= now < span.stop]
        expected |= {
            "mean_queue": waiting.mean(),
            "mean_system": (waiting + serving).mean(),
            "working_probability": 1 - free.mean() / queue.servers,
            "batch_rate": len(sizes) / len(free),
            "throughput": sum(sizes) / len(free),
        }
        if seed % 2:
            expected |= {
                "queue_variance": waiting.var(),
                "system_tail(2)": np.mean(waiting + serving > 2),
                "queue_p50": np.sort(waiting)[math.ceil(len(free) / 2) - 1],
                "server_distribution": np.bincount(serving) / len(free),
            }
        if seed % 2 and free.any():
            idle = np.bincount(waiting[free > 0], free[free > 0])
            expected["idle_queue_distribution"] = idle / free.sum()
    found, outcome = replayed(queue, times, expected, window=(first, last))
    for name, value in expected.items():
        assert found[name] == pytest.approx(value, abs=1e-9), name
    assert outcome.diagnostics["unserved_items"] == left
    assert not outcome.bounds
    assert not any(outcome.standard_errors.values())


def test_each_free_server_takes_its_own_chance():
    design = {"capacity": 4, "threshold": 4, "servers": 3, "beta": [0.05, 0.1, 0.3, 0.2]}
    service = {"kind": "fixed", "mean": 3}
    queue = system(arrivals=ANY, service=service, slot=1, empty_batches=True, **design)
    times = np.cumsum(np.random.default_rng(0).poisson(2.5, 300)).tolist()
    runs = [naive(queue, times, times[-1] + 60, random.Random(seed)) for seed in range(40)]
    waits = [np.mean([item["wait"] for item in run["items"]]) for run in runs]
    empty = [sum(not size for now, size in run["batches"] if now < 700) for run in runs]
    batches = [sum(now < 700 for now, _ in run["batches"]) for run in runs]
    found, _ = replayed(queue, times, ["mean_wait", "batch_size_distribution"])
    assert found["mean_wait"] == pytest.approx(np.mean(waits), abs=4 * np.std(waits) / 40**0.5)
    assert found["batch_size_distribution"][0] == pytest.approx(sum(empty) / sum(batches), abs=0.02)


def test_a_queue_that_spans_many_chunks():
    items = 100_000
    queue = system(arrivals=ANY, service=ONE, capacity=1)
    found, _ = replayed(queue, np.arange(items) / 4, ["mean_wait", "wait_p50"])
    assert found == {"mean_wait": 0.75 * (items - 1) / 2, "wait_p50": 0.75 * (items / 2 - 1)}


@pytest.mark.parametrize("origin", [0, 1.7e9])
def test_rounding_does_not_break_a_tie(origin):
    """An item that comes just as the timer runs out joins the batch."""
    service = {"kind": "fixed", "mean": 0.01}
    queue = system(arrivals=ANY, service=service, capacity=9, threshold=9, timeout=0.2)
    found, _ = replayed(queue, origin + np.arange(3000) * 0.1, ["mean_batch_size", "wait_p99"])
    assert found == {"mean_batch_size": 3, "wait_p99": 0.2}


def test_times_within_one_slot_arrive_together():
    queue = system(arrivals=ANY, service=ONE, slot=1, capacity=9)
    found, _ = replayed(queue, [0, 0.5, 0.99, 1, 7.2], ["batch_size_distribution", "mean_wait"])
    sizes = Counter([3, 1, 1])
    assert found == {"batch_size_distribution": [sizes[n] / 3 for n in range(4)], "mean_wait": 0}


def test_items_that_nothing_starts_are_reported():
    queue = system(arrivals=ANY, service=ONE, capacity=3, threshold=3)
    found, outcome = replayed(queue, [0, 1, 2, 3, 4], ["mean_wait"])
    assert found == {"mean_wait": 1}
    assert "ends with 2 of its items waiting" in outcome.notes[0]
    found, outcome = replayed(queue, [0, 1], ["mean_wait", "wait_p50"])
    assert not found
    assert "mean_wait is undefined" in outcome.declined


def test_random_service_is_repeated():
    queue = system(arrivals=ANY, service={"kind": "exponential", "mean": 2}, capacity=1)
    found, outcome = replayed(queue, np.zeros(101), ["mean_wait"])
    error = outcome.standard_errors[request("mean_wait")]
    variance = 4 * sum(k**2 for k in range(101)) / 101**2
    assert error == pytest.approx((variance / outcome.diagnostics["passes"]) ** 0.5, rel=0.4)
    assert abs(found["mean_wait"] - 100) < 4 * error < 2
    assert len(outcome.pseudo_values[request("mean_wait")]) == STRETCHES


@pytest.mark.parametrize(
    ("times", "window"),
    [
        ([], None),
        ([2, 1], None),
        ([0, np.nan], None),
        ([0, 1], (1, 2)),
        ([0, 2, 1, 3], None),
        ([1, 0, 3], None),
        ([0, np.nan, 3], None),
        ([*range(CHUNK), 5, CHUNK], None),
    ],
)
def test_bad_traces_are_refused(times, window):
    with pytest.raises(InvalidParameter):
        replayed(system(arrivals=ANY, service=ONE, capacity=1), times, ["mean_wait"], window=window)
