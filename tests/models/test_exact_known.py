"""The exact method against closed forms and published values, at ordinary and extreme sizes."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from tests.models.support import measures, outcome, request, system, values
from tuner_models import driver
from tuner_models.batch_queue.exact import moves
from tuner_models.batch_queue.exact.method import starts_of
from tuner_models.registry import load_model
from tuner_models.solvers import heights


def poisson(rate, **more):
    return {"kind": "poisson", "rate": rate, **more}


def table(values, probabilities):
    return {"kind": "table", "values": values, "probabilities": probabilities}


def near(value, relative=1e-9):
    return pytest.approx(value, rel=relative, abs=0)


def fixed(mean):
    return {"kind": "fixed", "mean": mean}


EXPONENTIAL = {"kind": "exponential", "mean": 10}
CLAEYS = {"kind": "geometric", "base": 8, "per_item": 0.2}
ON_OFF = {"kind": "on-off", "rate": 0.8, "on_time": 2, "off_time": 3}


# The closed form of M/M(l, c)/1, evaluated in 60-digit arithmetic.
@pytest.mark.parametrize(
    ("rate", "capacity", "threshold", "wait", "working"),
    [
        (8.0, 100, 50, 25.688089115887998, 0.9364643913941484),
        (102.4, 2048, 2048, 12.548469866473638, 0.5),
        (0.9999, 10, 5, 54999.99997273518, 0.999972724462583),
        (6.3936, 64, 1, 5079.764264908834, 0.9999995184385351),
        (1e-6, 10, 1, 9.99999999900001e-05, 9.999999999000009e-06),
        (3.2e-5, 32, 32, 484375.0, 1e-05),
    ],
)
def test_exponential_service(rate, capacity, threshold, wait, working):
    design = {"capacity": capacity, "threshold": threshold, "service": EXPONENTIAL}
    found = measures(["mean_wait", "working_probability"], arrivals=poisson(rate), **design)
    assert found == near({"mean_wait": wait, "working_probability": working}, 1e-10)


@pytest.mark.parametrize("kind", ["gamma", "lognormal"])
@pytest.mark.parametrize("cv", [1e-4, 0.5, 3, 10])
@pytest.mark.parametrize("load", [1e-6, 0.6, 0.9999])
def test_pollaczek_khinchine(kind, cv, load):
    queue = {"arrivals": poisson(load), "service": {"kind": kind, "mean": 1, "cv": cv}}
    law = system(capacity=1, **queue).service(1)
    wait = load * law.moment(2) / 2 / (1 - load)
    square = 2 * wait**2 + load * law.moment(3) / 3 / (1 - load)
    variance = load**2 * (square - wait**2) + load * wait
    found = measures(["mean_wait", "queue_variance"], capacity=1, **queue)
    assert found == near({"mean_wait": wait, "queue_variance": variance})


def test_a_heavy_tail_is_the_limit_of_a_large_buffer():
    queue = {"arrivals": poisson(2), "service": {"kind": "lognormal", "mean": 1, "cv": 1}}
    names = ["mean_wait", "mean_batch_size", "queue_tail(100)"]
    bounded = measures(names, capacity=5, threshold=3, buffer=3000, **queue)
    assert measures(names, capacity=5, threshold=3, **queue) == near(bounded, 1e-7)


# Claeys, "Analysis of Queueing Models with Batch Service", tables 2.1 and 2.2.
@pytest.mark.parametrize(
    ("pool", "threshold", "name", "printed"),
    [
        (4, 1, "mean_sojourn", 57.4139),
        (8, 2, "mean_sojourn", 37.4464),
        (6, 1, "working_probability", 0.9796),
    ],
)
def test_blood_screening(pool, threshold, name, printed):
    lab = {"slot": 1, "arrivals": poisson(0.25), "prevalence": 0.025, "test_time": 10}
    design = {"protocol": "halving", "pool_size": pool, "threshold": threshold}
    found = measures([name], model="group-testing", **lab, **design)
    assert found[name] == pytest.approx(printed, abs=6e-5)


# The same, table 5.1.
@pytest.mark.parametrize(
    ("arrivals", "printed"),
    [
        (poisson(0.9), 1.019517053853),
        (poisson(0.01), 1.111111111100),
        ({"kind": "geometric", "rate": 0.5}, 1.081656490042),
        (table([0, 9, 11], [0.99, 0.005, 0.005]), 1.099654929738),
    ],
)
def test_wait_pole(arrivals, printed):
    found = measures(["wait_pole"], slot=1, arrivals=arrivals, service=CLAEYS, capacity=10)
    assert found["wait_pole"] == pytest.approx(printed, abs=1e-9)


def test_wait_pole_beyond_the_printed_digits():
    # With Poisson arrivals at rate 0.9 the queue's pole is 1 + log(pole) / 0.9.
    def gap(pole):
        return (1 + mpmath.log(pole) / 0.9) ** 10 - pole / (10 - 9 * pole)

    found = measures(["wait_pole"], slot=1, arrivals=poisson(0.9), service=CLAEYS, capacity=10)
    assert found["wait_pole"] == near(float(mpmath.findroot(gap, (1.0195, 1.0196))), 1e-13)


@pytest.mark.parametrize(("load", "buffer"), [(0.5, 65), (0.1, 100), (1, 500), (3, 4000)])
def test_loss_of_a_single_exponential_server(load, buffer):
    weights = [mpmath.mpf(load) ** n for n in range(buffer + 2)]
    loss = weights[-1] / sum(weights)
    content = mpmath.fdot(weights, range(buffer + 2)) / sum(weights)
    queue = {"arrivals": poisson(load / 10), "service": EXPONENTIAL, "capacity": 1}
    found = measures(["loss_ratio", "mean_system"], buffer=buffer, **queue)
    assert found == near({"loss_ratio": float(loss), "mean_system": float(content)})


def test_a_long_buffer_tends_to_no_limit_at_the_rate_of_the_pole():
    queue = {"arrivals": ON_OFF, "service": fixed(3.6), "capacity": 3, "threshold": 2}
    names = ["loss_ratio", "mean_wait"]
    long, longer = (measures(names, buffer=buffer, **queue) for buffer in (3000, 3100))
    unlimited = starts_of(system(**queue))
    assert long["mean_wait"] == near(unlimited.mean_wait)
    assert long["loss_ratio"] / longer["loss_ratio"] == near(unlimited.decay**100)


@pytest.mark.parametrize("count", [0, 40, 400])
def test_deep_tails_keep_their_relative_accuracy(count):
    # In M/M(1, c)/1 the queue beside a busy server is geometric.
    ratio = float(mpmath.findroot(lambda r: r**5 - 2 * r + 1, 0.5))
    queue = {"arrivals": poisson(0.1), "service": EXPONENTIAL, "capacity": 4}
    found = measures([f"queue_tail({count})", "working_probability"], **queue)
    assert found[f"queue_tail({count})"] == near(
        found["working_probability"] * ratio ** (count + 1)
    )
    starts = starts_of(system(**queue))
    rates = starts.rates(count + 6)[:, 0]
    assert (starts.decay, rates[-2] / rates[-1]) == near((1 / ratio, 1 / ratio))


def test_levels_hold_the_mass_that_is_asked_for():
    starts = starts_of(system(arrivals=ON_OFF, service=fixed(2), capacity=3))
    levels, shares = starts.levels(1e-15), starts.rates(400).sum(axis=1)
    assert shares[levels:].sum() <= 1e-15 * shares.sum() < shares[levels - 1 :].sum()


def test_what_is_left_out_is_said():
    queue = {"arrivals": poisson(0.05), "service": EXPONENTIAL, "capacity": 1}
    found = outcome(["queue_distribution", "queue_tail(1000000000)"], **queue)
    assert 1e-13 < 1 - math.fsum(found.values[request("queue_distribution")]) < 1e-12
    assert found.values[request("queue_tail(1000000000)")] == 0
    assert "listed until" in found.notes[0]
    assert "given as 0" in found.notes[1]


def test_a_wait_made_of_rare_events():
    # Only a fifth item in one slot ever waits.
    found = measures(["mean_queue"], slot=1, arrivals=poisson(1e-6), service=fixed(1), capacity=4)
    assert found["mean_queue"] == near(1e-30 / 120, 1e-5)


@pytest.mark.parametrize("stray", [1e-6, 1e-12])
def test_nearly_periodic_arrivals_at_a_high_load(stray):
    # With full batches only, the queue modulo c is uniform: strays add 1.5 items to groups of 4.
    def queue(stray):
        groups = (0.9999 * 8 / 5 - stray) / 4
        arrivals = table([0, 1, 4], [1 - groups - stray, stray, groups])
        design = {"service": fixed(5), "capacity": 8, "threshold": 8}
        return measures(["mean_queue"], slot=1, arrivals=arrivals, **design)["mean_queue"]

    assert queue(stray) - queue(0) == pytest.approx(1.5, abs=2e4 * stray + 1e-6)


def test_slow_phases_at_a_high_load():
    # An on-off fluid queue, to which long bursts tend: the peak rate is 4 x 0.9999 x 8.
    arrivals = {"kind": "on-off", "rate": 7.9992, "on_time": 1e7, "off_time": 3e7}
    found = measures(["mean_queue"], arrivals=arrivals, service=fixed(1), capacity=8)
    assert found["mean_queue"] == near(0.9999 * (31.9968 - 8) * 0.75 * 1e7 / 1e-4, 1e-6)


@pytest.mark.parametrize("kind", ["gamma", "lognormal"])
def test_identical_phases_are_poisson_arrivals(kind):
    ring = np.roll(np.eye(6), 1, axis=1)
    matrices = [(0.3 * ring - 1.3 * np.eye(6)).tolist(), np.eye(6).tolist()]
    queue = {"service": {"kind": kind, "base": 2, "per_item": 0.1, "cv": 0.3}, "capacity": 8}
    names = ["mean_sojourn", "queue_tail(12)", "system_variance"]
    found = measures(names, arrivals={"kind": "markov", "matrices": matrices}, **queue)
    assert found == near(measures(names, arrivals=poisson(1), **queue))


@pytest.mark.parametrize("timer", ["idle", "oldest"])
def test_timers_in_continuous_time_are_the_limit_of_short_slots(timer):
    rates = np.array([[[-0.5, 0.2], [0.3, -1.5]], [[0.2, 0.1], [0, 0.6]], [[0, 0], [0.2, 0.4]]])
    service = {"kind": "measured", "sizes": [1, 2, 3, 4, 4], "times": [0.5, 1, 1.5, 2, 3]}
    queue = {"service": service, "capacity": 4, "threshold": 3, "timeout": 1.5, "timer": timer}

    def solved(slot):
        matrices = rates * (slot or 1)
        matrices[0] += np.eye(2) * bool(slot)
        arrivals = {"kind": "markov", "matrices": matrices.tolist()}
        names = ["mean_wait", "mean_wait_filling", "mean_batch_size", "queue_tail(1)"]
        return np.array([*measures(names, slot=slot, arrivals=arrivals, **queue).values()])

    assert solved(None) == near(2 * solved(5e-5) - solved(1e-4), 1e-7)


@pytest.mark.parametrize(
    ("kind", "cv", "buffer", "law"),
    [
        ("gamma", 0.5, None, stats.gamma(4, scale=0.25)),
        ("gamma", 1, 40, stats.expon()),
        ("gamma", 2, 40, stats.gamma(0.25, scale=4)),
        ("lognormal", 0.5, None, stats.lognorm(math.log(1.25) ** 0.5, scale=1.25**-0.5)),
        ("lognormal", 3, 40, stats.lognorm(math.log(10) ** 0.5, scale=10**-0.5)),
    ],
)
def test_oldest_timer_with_a_threshold_that_is_hardly_reached(kind, cv, buffer, law):
    # Starts are then the later of a service and an exponential time plus the timeout apart.
    later = law.expect(lambda time: math.exp(1.2 - time), lb=1.2, epsabs=1e-13)
    short = law.expect(lambda time: time, ub=1.2, epsabs=1e-13)
    mean = 2.2 * law.cdf(1.2) + 1 - short + later
    queue = {"arrivals": poisson(1), "service": {"kind": kind, "mean": 1, "cv": cv}}
    found = measures(["batch_rate"], capacity=40, threshold=40, timeout=1.2, buffer=buffer, **queue)
    assert found["batch_rate"] == near(1 / mean)


@pytest.mark.parametrize(
    "more",
    [{}, {"beta": 0.1}, {"buffer": 50}, {"timeout": 3, "timer": "idle"}, {"arrivals": ON_OFF}],
)
def test_thresholds_solved_together_and_alone_agree(more):
    queue = {"slot": 1, "arrivals": poisson(2), "service": CLAEYS, "capacity": 40, **more}
    names, thresholds = ["mean_wait", "working_probability", "queue_tail(45)"], range(40, -1, -1)
    designs = [values(threshold=threshold, **queue) for threshold in thresholds]
    requests = [request(name) for name in names]
    together = driver.solve(load_model("batch-queue"), designs, requests, "exact")
    for threshold in (0, 1, 17, 31, 40):
        alone = outcome(names, threshold=threshold, **queue).values
        assert together[40 - threshold].values == near(alone, 1e-11)


@pytest.mark.parametrize(
    ("name", "more", "reason"),
    [
        ("mean_wait", {"servers": 2}, "several servers"),
        ("mean_wait", {"capacity": 8192}, "over the limit"),
        ("mean_wait", {"buffer": 10**7}, "over the limit"),
        ("mean_wait", {"threshold": 8, "buffer": 7, "timeout": 1}, "oldest item"),
        ("queue_distribution", {"service": {"kind": "lognormal", "mean": 10, "cv": 3}}, "heavy"),
        ("idle_queue_distribution", {"threshold": 0}, "never free"),
        ("wait_pole", {}, "slots"),
        ("buffer_for_loss(0.01)", {}, "dominant-pole"),
    ],
)
def test_declines_with_a_reason(name, more, reason):
    queue = {"arrivals": poisson(0.5), "service": EXPONENTIAL, "capacity": 8, **more}
    found = outcome([name], **queue)
    assert (found.status, found.values) == ("ok", {})
    assert reason in found.declined


@pytest.mark.parametrize(
    ("on", "off", "sources", "rate"), [(200, 300, 2, 3.6), (200, 1000, 3, 2.4), (500, 300, 3, 3.2)]
)
def test_slow_bursts_that_overload_the_server_settle(on, off, sources, rate):
    """A buffer that is never filled gives the same wait by state reduction."""
    bursts = {"kind": "on-off", "rate": rate, "on_time": on, "off_time": off, "sources": sources}
    queue = {"arrivals": bursts, "service": fixed(1), "capacity": 4}
    unbounded = outcome(["mean_wait"], **queue).values
    bounded = outcome(["mean_wait"], **queue, buffer=150_000).values
    assert unbounded[request("mean_wait")] == near(bounded[request("mean_wait")], 1e-7)


def test_heights_that_do_not_settle_give_no_number(monkeypatch):
    monkeypatch.setattr(heights, "_MAX_SWEEPS", 3)
    found = outcome(["mean_wait"], arrivals=poisson(0.701), service=EXPONENTIAL, capacity=8)
    assert (found.status, found.values) == ("inaccurate", {})


def test_a_faulty_kernel_fails_the_flow_balance(monkeypatch):
    def one_too_many(arrivals, laws, depth, longest):
        return [np.roll(moves.arrivals_during(arrivals, law, depth), 1, axis=0) for law in laws]

    monkeypatch.setattr(moves, "arrivals_during_each", one_too_many)
    found = outcome(["mean_wait"], arrivals=poisson(0.702), service=EXPONENTIAL, capacity=8)
    assert (found.status, found.values) == ("inaccurate", {})
    assert "balance" in found.declined
