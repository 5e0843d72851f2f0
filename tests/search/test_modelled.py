"""The regressions that aim a guided search, and what they know without a solver."""

import math
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import tuner
from tests.examples import blood, mm1, queue
from tuner.search.forecast import _log_gain
from tuner.search.regression import Regression
from tuner.spec.expressions import _OPERATIONS
from tuner.spec.space import Choices
from tuner.spec.spec import load_spec
from tuner_models.measures import Request
from tuner_models.registry import load_model

WIDE = {"capacity": {"min": 1, "max": 48}, "threshold": {"min": 1, "max": "capacity"}}
PRICED = "mean_sojourn + 0.05 * capacity + 20 * working_probability"
SCENARIOS = [{"name": "calm", "arrivals": {"rate": 0.2}}, {"name": "busy", "arrivals": {"rate": 1}}]
CLASSES = {
    name: {
        "arrivals": {"kind": "poisson", "rate": rate},
        "service": {"kind": "fixed", "mean": mean},
    }
    for name, rate, mean in zip(
        "abcde", (0.02, 0.1, 0.03, 0.05, 0.04), (6, 1, 4, 2, 3), strict=True
    )
}
PROBLEMS = {
    "priced": queue(design=WIDE, goal={"minimize": PRICED}),
    "maximised": queue(
        design=WIDE, goal={"maximize": "mean_batch_size", "subject_to": ["mean_sojourn <= 19"]}
    ),
    "worst scenario": queue(design=WIDE, goal={"minimize": PRICED}, scenarios=SCENARIOS),
    "mean scenario": queue(
        design=WIDE, goal={"minimize": PRICED, "scenarios": "mean"}, scenarios=SCENARIOS
    ),
    "mostly in conflict": queue(
        design=WIDE | {"threshold": {"min": 1, "max": 200}}, goal={"minimize": PRICED}
    ),
    "partly undefined": queue(design=WIDE, goal={"minimize": f"{PRICED} + sqrt(40 - mean_wait)"}),
    "mostly unstable": blood(design__pool_size={"min": 1, "max": 64}),
    "an order": {
        "model": "priority-queue",
        "system": {"slot": 1, "classes": CLASSES},
        "design": {"order": {"permutations": list(CLASSES)}},
        "goal": {"minimize": " + ".join(f"mean_sojourn({name})" for name in CLASSES)},
    },
}


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_few_designs_come_near_the_proven_optimum(name, seed):
    proven, found = tuner.tune(PROBLEMS[name]), tuner.tune(PROBLEMS[name], trials=20, seed=seed)
    assert not found.proven
    assert found.best.objectives == pytest.approx(proven.best.objectives, rel=1e-3)


@pytest.mark.parametrize("name", ["mostly unstable", "mostly in conflict"])
def test_no_budget_is_spent_on_what_a_formula_rules_out(name):
    assert tuner.tune(PROBLEMS[name], trials=12).counts["evaluated"] == 12
    assert {trial.status for trial in tuner.tune(PROBLEMS[name], trials=12).trials} == {"ok"}


def test_an_overload_is_tried_where_only_the_first_items_matter():
    design = {"capacity": 1, "service": {"mean": {"min": 0.1, "max": 9}}}
    goal = {"maximize": "service.mean", "subject_to": ["mean_sojourn_of(1) <= 5"]}
    best = tuner.tune(mm1(system__service__mean=None, design=design, goal=goal), trials=15).best
    assert best.design["service.mean"] == pytest.approx(5, rel=0.01)


def test_a_space_with_nothing_stable_reports_its_least_load():
    study = tuner.tune(queue(system__arrivals__rate=5, design=WIDE), trials=60)
    assert (study.status, study.nearest.design["capacity"]) == ("infeasible", 48)


def test_losses_too_small_to_tell_do_not_hide_the_least_buffer():
    design = {"capacity": 2, "buffer": {"min": 1, "max": 20_000}}
    goal = {"minimize": "buffer + mean_wait", "subject_to": ["loss_ratio <= 1e-9"]}
    found = tuner.tune(mm1(design=design, goal=goal), trials=12).best
    design["buffer"]["max"] = 50
    assert found.design == tuner.tune(mm1(design=design, goal=goal)).best.design


def test_a_larger_budget_continues_the_same_search():
    short, long = (tuner.tune(PROBLEMS["priced"], trials=trials).trials for trials in (9, 40))
    assert [trial.design for trial in short] == [trial.design for trial in long[:9]]


def test_a_regression_learns_a_smooth_function_and_knows_its_error():
    rng = np.random.default_rng(0)
    known, unseen = rng.random((30, 3)) - 0.5, rng.random((500, 3)) - 0.5

    def function(x):
        return np.array([100 + np.sin(4 * x[:, 0]) + 3 * x[:, 1] ** 2, 1e-3 * np.cos(3 * x[:, 0])])

    regression = Regression(np.arange(3), rng)
    for count in range(3, 31):
        regression.fit(known[:count], function(known[:count]))
    mean, deviation = regression.predict(unseen)
    errors = np.abs(mean - function(unseen)[:, None])
    for own, expected, size in zip(errors, deviation, (1, 1e-3), strict=True):
        assert np.median(own) < 0.02 * size
        assert np.mean(own < 3 * expected) > 0.9
        assert np.median(expected) < 10 * np.median(own)


@pytest.mark.parametrize("mean", [-200, -30, -3, -1, 0, 2, 29, 31, 500])
def test_the_expected_gain_is_right_however_small(mean):
    top = max(mean, 0)
    shift = stats.norm.logpdf(top, mean)
    ends = max(top - 12, 0), top + 12 / max(1, -mean / 3)
    area, _ = integrate.quad(lambda x: x * math.exp(stats.norm.logpdf(x, mean) - shift), *ends)
    with np.errstate(all="ignore"):
        found = _log_gain(np.array(2.0 * mean), np.array(2.0))
    assert found == pytest.approx(math.log(2 * area) + shift, abs=1e-6)


@pytest.mark.parametrize("operation", _OPERATIONS)
def test_an_expression_gives_the_same_for_arrays(operation):
    forms = {"negative": "-mean_wait", "min": "min(mean_wait, 2, load)", "max": "max(mean_wait, 2)"}
    plain = f"{operation}(mean_wait)" if operation.isalpha() else f"mean_wait {operation} 1.5"
    expression = load_spec(queue()).words.expression(forms.get(operation, plain))
    waits = [-2.5, 0.3, 1.7, 4.0]
    with np.errstate(all="ignore"):
        found = expression.values({"mean_wait": np.array(waits), "load": 1.0})
    expected = [expression.value({"mean_wait": wait, "load": 1.0}) for wait in waits]
    np.testing.assert_allclose(found, expected)


@pytest.mark.parametrize("name", ["batch-queue", "group-testing", "plate-lab", "multiplexer"])
@settings(max_examples=25, deadline=None, derandomize=True)
@given(fraction=st.floats(0, 1), scale=st.sampled_from([0.1, 1, 1.5, 10]))
def test_a_glance_agrees_with_the_inspection(name, fraction, scale):
    model, load = load_model(name), Request("load")
    spec = load_spec(tomllib.loads(model.example), {"arrivals.scale": scale})
    (values,) = spec.values(spec.space.from_fractions([fraction] * len(spec.space.variables)))
    requests = [*spec.goal.requests.values(), load]
    glanced, inspected = (
        model.glance(values, requests),
        model.inspect(model.build(values), requests),
    )
    assert glanced.status == inspected.status
    assert glanced.values[load] == pytest.approx(inspected.values[load], rel=1e-9)


@pytest.mark.parametrize("slot", [None, 0.25])
@pytest.mark.parametrize(
    "arrivals",
    [
        {"kind": "poisson", "rate": 0.4, "group": {"kind": "geometric", "mean": 3}},
        {"kind": "on-off", "rate": 0.4, "on_time": 2, "off_time": 5, "sources": 3},
        {"kind": "markov", "matrices": None},
    ],
    ids=lambda arrivals: arrivals["kind"],
)
def test_a_glance_has_the_load_of_every_kind_of_arrivals(arrivals, slot):
    if "matrices" in arrivals:
        arrivals = arrivals | {"matrices": [[[0.7 if slot else -0.3]], [[0.2]], [[0.1]]]}
    system = {"arrivals": arrivals | {"scale": 1.5}, "service": {"kind": "fixed", "mean": 2}}
    system |= {"capacity": 3, "servers": 2} | ({"slot": slot} if slot else {})
    spec = load_spec({"model": "batch-queue", "system": system})
    (values,), load = spec.values(()), Request("load")
    glanced = spec.model.glance(values, [load]).values[load]
    assert glanced == pytest.approx(spec.model.build(values).load, rel=1e-9)


def test_the_neighbours_of_an_order_move_one_entry():
    orders = ("abcd", "bacd", "bcda", "dabc", "badc", "dcba", "adcb")
    options = tuple(map(tuple, orders))
    assert Choices("order", options, options).neighbours(0) == [0, 1, 2, 3]
    assert Choices("protocol", orders, orders).neighbours(0) == list(range(7))
