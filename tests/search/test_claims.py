"""Studies in which a claim could go beyond what is known, or an entry could count for nothing."""

import json
import math

import pytest

import tuner
from tests.examples import mm1, queue
from tuner.search import racing
from tuner.search.headroom import at_traffic, headroom
from tuner.spec import space
from tuner.spec.spec import load_spec
from tuner.store.log import study_name

RATES = [{"name": "low", "arrivals": {"rate": 3}}, {"name": "high", "arrivals": {"rate": 4}}]
BUFFERS = {"choices": [8, "none"]}


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        (queue(design__buffer=BUFFERS, goal__minimize="buffer"), "the goal needs it as a number"),
        (queue(design__buffer=BUFFERS, design__threshold__max="buffer"), "a bound of threshold"),
        (queue(design__beta={"choices": [[0, 1]]}, goal__minimize="beta"), "as a number"),
        (queue(goal__maximize="mean_sojourn"), '"mean_sojourn" twice'),
        (queue(system__servers=2, system__arrivals__rate=1, search__method="exact"), "be judged"),
        (queue(baseline={"capcity": 4}), 'Did you mean "capacity"'),
        (queue(design={"capacity": [4, 8]}), "choices"),
        (
            queue(design__capacity=None, scenarios=[{"capacity": 4}, {"capacity": 8}]),
            "capacity, which differs between scenarios",
        ),
    ],
)
def test_refused(spec, message):
    with pytest.raises(tuner.InputError, match=message):
        tuner.tune(spec)


def test_a_setting_that_every_scenario_replaces_is_refused():
    with pytest.raises(tuner.InputError, match="would have no effect"):
        load_spec(queue(scenarios=RATES), {"arrivals.rate": 0.1})
    assert load_spec(queue(scenarios=[*RATES, {}]), {"arrivals.rate": 0.1})


def test_a_setting_named_with_its_section_gets_the_remedy():
    with pytest.raises(tuner.InputError, match=r"Write arrivals\.rate\."):
        load_spec(queue(), {"system.arrivals.rate": 0.1})


def test_weights_that_the_goal_does_not_use_are_pointed_out():
    spec = queue(scenarios=[each | {"weight": 2} for each in RATES])
    assert "weights" in load_spec(spec).warnings[0]
    spec["goal"]["scenarios"] = "mean"
    assert not load_spec(spec).warnings


def test_an_unstable_design_has_the_load_of_its_worst_scenario():
    result = tuner.evaluate(mm1(scenarios=RATES))
    assert (result.scenario, result.measures["load"]) == ("high", pytest.approx(4))


@pytest.mark.parametrize("objective", ["exp(60 * mean_sojourn)", "1 / (threshold - 1)"])
def test_a_goal_with_no_value_for_some_design_proves_nothing(objective):
    study = tuner.tune(queue(goal={"maximize": objective}))
    assert study.best
    assert study.counts["invalid"]
    assert not study.proven


def test_a_dependent_bound_moves_inwards_to_whole_slots():
    design = {"capacity": 3, "timeout": {"min": "capacity / 2", "max": "capacity * 1.5"}}
    assert list(load_spec(queue(design=design)).space.points()) == [(2,), (3,), (4,)]


def test_counting_gives_up_on_a_space_that_is_nearly_all_empty(monkeypatch):
    monkeypatch.setattr(space, "_COUNTING_STEPS", 500)
    spec = queue(design__buffer={"min": 1, "max": 10**6}, design__threshold__min="buffer")
    assert load_spec(spec).space.size(2 * 10**6) == math.inf


def test_designs_that_the_sampler_misses_are_still_found():
    sparse = {"buffer": {"min": 1, "max": 5000}, "threshold": {"min": "buffer", "max": 2}}
    assert tuner.tune(queue(design={"capacity": 8, **sparse}), trials=1).best


def test_the_note_lists_all_that_is_taken_from_the_baseline():
    spec = queue(design__capacity=8, baseline={"capacity": 4, "threshold": 2})
    assert tuner.evaluate(spec).notes[0] == "Taken from the baseline: threshold, capacity."
    with pytest.raises(tuner.InputError, match="is not one value"):
        tuner.evaluate(spec, settings={"capacity": {"min": 3, "max": 5}})


def test_a_loss_too_rare_to_see_is_not_said_to_break_its_limit():
    goal = {"subject_to": "loss_ratio <= 1e-9"}
    spec = load_spec(mm1(system__servers=2, system__buffer=60, goal=goal))
    result = at_traffic(spec, (), 1, spec.goal.requests, spec.goal)
    assert result.constraints[0].bounded
    assert not result.feasible
    assert "may well hold" in result.notes[-1]
    assert headroom(spec, ())["limited_by"] is None


def test_a_smaller_budget_keeps_the_doubts_of_a_simulated_study(tmp_path, monkeypatch):
    monkeypatch.setattr(racing, "_TOTAL_ITEMS", 0)
    design = {"capacity": 1, "timeout": {"choices": [1, 2, 3]}}
    spec = mm1(system__servers=2, design=design, goal={"minimize": "mean_sojourn"})
    spec["search"] = {"precision": 0.2}
    first, again = (tuner.tune(spec, tmp_path / "journal", trials=n) for n in (None, 1))
    assert "cannot tell apart from the best: 2" in first.warnings[0]
    assert (again.best, again.warnings, again.counts) == (first.best, first.warnings, first.counts)


def test_a_simulated_front_that_is_thinned_says_so(monkeypatch):
    monkeypatch.setattr(racing, "_FRONT_DESIGNS", 1)
    monkeypatch.setattr(racing, "_GROWTH", 1)
    goal = {"minimize": ["mean_wait", "servers"]}
    design = {"capacity": 1, "servers": {"choices": [2, 3]}}
    study = tuner.tune(mm1(rate=1.5, design=design, goal=goal, search={"precision": 0.2}))
    assert len(study.front) == 1
    assert "may be as good" in study.warnings[-1]


def test_classes_written_in_another_order_are_another_study():
    each = {"arrivals": {"kind": "poisson", "rate": 0.1}}
    each["service"] = {"kind": "fixed", "mean": 1}
    systems = ({"slot": 1, "classes": dict.fromkeys(order, each)} for order in ("ab", "ba"))
    specs = (load_spec({"model": "priority-queue", "system": system}) for system in systems)
    assert len(set(map(study_name, specs))) == 2


def replaying(path, times, **changes):
    path.write_text("\n".join(["time", *map(str, times)]))
    arrivals = {"kind": "trace", "file": str(path), "holds": "times", "unit": "s"}
    system = {"arrivals": arrivals, "service": {"kind": "fixed", "mean": "1 s"}}
    return queue(system=system, design={"capacity": 1}, **changes)


def test_a_trace_too_short_to_halve_still_gives_a_recommendation(tmp_path):
    study = tuner.tune(replaying(tmp_path / "times.csv", [1, 9]))
    assert study.best
    assert "not checked on each half" in study.warnings[-1]


def test_each_scenario_is_halved_within_its_own_part_of_the_trace(tmp_path):
    times = [*range(0, 100, 4), *range(100, 150, 2)]
    parts = [{"arrivals": {"part": part}} for part in ([0, "50%"], ["50%", 1])]
    study = tuner.tune(replaying(tmp_path / "times.csv", times, scenarios=parts))
    loads = [each["measures"]["load"] for each in study.holdout["checked"]["scenarios"].values()]
    assert loads == pytest.approx([0.25, 0.5], rel=0.15)


def test_the_cells_of_a_sweep_over_files_have_only_their_own_inputs(tmp_path):
    first, second, journal = (tmp_path / name for name in ("a.csv", "b.csv", "journal"))
    replaying(second, range(0, 90, 3))
    spec = replaying(first, range(0, 90, 2))
    table = tuner.sweep(spec, {"arrivals.file": [str(first), str(second)]}, journal)
    assert list(tuner.load_study(table["cells"][1]["name"], journal).inputs) == [str(second)]
    assert table["name"] == tuner.tune(spec, journal).name


def test_sweep_mistakes_leave_one_json_object(cli, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(queue(design={"capacity": 4})))
    sweep = ("sweep", "s.json", "--json", "--over", "arrivals.rate=0.1")
    for mistake in (("-o", "absent/table.csv"), ("--over", "arrivals.rate=0.2")):
        assert json.loads(cli(*sweep, *mistake, code=2).stdout)["status"] == "error"


@pytest.mark.parametrize("method", ["auto", "simulate"])
def test_a_design_that_admits_no_item_has_a_loss_and_no_delay(method):
    spec = mm1(design={"capacity": 3, "threshold": 0, "buffer": 0})
    assert tuner.evaluate(spec, ["loss_ratio"], method=method).measures == {"loss_ratio": 1}
    assert tuner.evaluate(spec, method=method).measures["mean_queue"] == 0
    with pytest.raises(tuner.InputError, match="loses every item"):
        tuner.evaluate(spec, ["mean_wait"], method=method)
