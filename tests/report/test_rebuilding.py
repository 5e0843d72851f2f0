"""A report needs the store and nothing else, whatever became of the run and its files."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tuner
from tests.examples import queue
from tests.report.cases import CASES
from tuner.errors import InputError
from tuner.report import html, render_report, sections
from tuner.report.evidence import solving
from tuner.results import Result
from tuner.search import ledger
from tuner.store.store import open_store

TRACE_STUDY = """\
name = "logged"
model = "batch-queue"
[system]
arrivals = { kind = "trace", file = "log.csv", unit = "s" }
service = { kind = "fixed", base = "0.4 s", per_item = "0.05 s" }
[design]
capacity = { min = 2, max = 4 }
[baseline]
capacity = 1
[goal]
minimize = "mean_sojourn"
"""


@pytest.fixture
def logged(cli):
    times = np.cumsum(np.random.default_rng(1).exponential(1.0, 400))
    Path("log.csv").write_text("time\n" + "\n".join(map(str, times)))
    Path("logged.toml").write_text(TRACE_STUDY)
    cli("tune", "logged.toml", "--storage", "s", "--report", "first.md")
    return open_store("s")


def test_the_report_outlives_its_input_files(cli, logged, report_of):
    first = Path("first.md").read_text(encoding="utf-8")
    for section in ("Beyond the averages", "When traffic changes", "The recorded traffic"):
        assert f"## {section}" in first
    assert "| Poisson |" in first
    Path("log.csv").write_text("changed")
    assert render_report(logged, "logged", "markdown") == first
    Path("log.csv").unlink()
    assert cli("report", "logged", "--storage", "s", "--as", "markdown", "-o", "-").stdout == first
    made = report_of("logged", "s")
    assert np.mean(made.trace("Arrivals over time", "arrival rate")["y"]) == pytest.approx(
        60 if "per min" in json.dumps(made.figure("Arrivals over time")) else 1, rel=0.15
    )
    assert len(json.dumps(made.evidence)) < 100_000


def test_no_path_in_a_stored_spec_is_opened(cli, logged, monkeypatch):
    """Even when the stored study does not list the file among its inputs."""
    (name,) = logged.names()
    logged.set_attribute(name, "inputs", {})
    monkeypatch.setattr("tuner.traces.reading.load_trace", lambda *_: pytest.fail("it was read"))
    assert "A report reads none" in render_report(logged, name, "markdown")


def test_evidence_of_another_design_is_not_shown_and_tuning_mends_it(cli, logged):
    (name,) = logged.names()
    stale = logged.attributes(name)["evidence"] | {"design": {"capacity": 99}}
    logged.set_attribute(name, "evidence", stale)
    assert "## Beyond the averages" not in render_report(logged, name, "markdown")
    cli("tune", "logged.toml", "--storage", "s")
    assert "## Beyond the averages" in render_report(open_store("s"), name, "markdown")


def test_a_study_without_files_stores_no_evidence(tmp_path):
    name = tuner.tune(CASES["bare"], tmp_path / "s").name
    assert "evidence" not in open_store(tmp_path / "s").attributes(name)


@pytest.mark.parametrize("name", ["bare", "pareto"])
@pytest.mark.parametrize("stop", [KeyboardInterrupt, SystemExit])
@pytest.mark.parametrize("blocks", [0, 4])
def test_an_unfinished_study_says_so(name, stop, blocks, tmp_path, monkeypatch, report_of):
    original, calls = ledger.assess_block, []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) > blocks:
            raise stop
        return original(*arguments)

    monkeypatch.setattr(ledger, "assess_block", failing)
    spec = {**CASES[name], "name": "cut", "design": queue(design__capacity__max=24)["design"]}
    with pytest.raises(stop):
        tuner.tune(spec, tmp_path / "s")
    if not open_store(tmp_path / "s").names():
        with pytest.raises(InputError, match="No study"):
            report_of("cut", tmp_path / "s")
        return
    opening = report_of("cut", tmp_path / "s").opening
    assert "Unfinished after" in opening
    assert "Proven" not in opening
    assert "**Set" not in opening


def test_a_model_that_is_not_installed_leaves_the_trials(tmp_path, report_of):
    name = tuner.tune(CASES["bare"], tmp_path / "s").name
    store = open_store(tmp_path / "s")
    store.set_attribute(name, "model", "theirs")
    store.set_attribute(name, "spec", {**CASES["bare"], "model": "theirs"})
    made = report_of(name, tmp_path / "s")
    assert "cannot read the stored study file" in made.opening
    assert made.figure("by capacity and threshold")["data"]


def test_slow_solves_cut_the_traffic_curve_short_and_say_so(monkeypatch, report_of):
    monkeypatch.setattr(solving, "_TRAFFIC_SECONDS", -1)
    assert "would have taken too long" in report_of(CASES["bare"]).markdown


def test_the_size_does_not_grow_with_the_trials(case):
    made = case("unstable-baseline")
    trials = [
        Result(
            "ok",
            "exact",
            design={"capacity": c, "threshold": t},
            objectives={"mean_sojourn": c / t + t},
        )
        for c in range(1, 317)
        for t in range(1, c + 1)
    ]
    study = replace(made.study, _load_trials=lambda: trials)
    assert len(trials) > 50_000
    assert len(html.render(sections.compose(study, made.evidence))) < len(made.html) + 500_000


def test_the_commands_choose_form_and_file(cli):
    Path("a.json").write_text(json.dumps({**CASES["no-queue"], "name": "../a b"}))
    assert json.loads(cli("tune", "a.json", "--report", "r.html", "--json").stdout)["best"]
    assert json.loads(cli("report", "../a b", "--json").stdout)["file"] == "a-b.html"
    assert Path("a-b.html").read_bytes() == Path("r.html").read_bytes()
    cli("report", "../a b", "-o", "r.md")
    assert Path("r.md").read_text(encoding="utf-8").startswith("# ../a b\n")
    assert "print it to PDF" in cli("report", "../a b", "-o", "r.pdf", code=2).stderr
    assert "No study" in cli("report", "other", code=2).stderr


def test_a_bad_path_is_refused_before_the_search(cli, solved):
    Path("a.json").write_text(json.dumps(CASES["bare"]))
    assert "no folder" in cli("tune", "a.json", "--report", "gone/r.html", code=2).stderr
    assert solved == []


def test_the_report_is_written_though_the_reader_of_the_output_has_left(cli, monkeypatch):
    def closed(study, as_json):
        raise SystemExit(1)  # What rich makes of a broken pipe.

    monkeypatch.setattr("tuner.terminal.studies.present", closed)
    Path("a.json").write_text(json.dumps(CASES["no-queue"]))
    cli("tune", "a.json", "--report", "r.md", code=1)
    assert Path("r.md").read_text(encoding="utf-8").startswith("# ")
