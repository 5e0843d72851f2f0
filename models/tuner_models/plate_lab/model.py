"""The `plate-lab` model."""

from collections.abc import Sequence

from tuner_models.batch_queue.build import LOAD
from tuner_models.errors import Conflict, InvalidParameter
from tuner_models.group_testing.build import build_pooling, check_partly_filled
from tuner_models.measures import Request
from tuner_models.model import FULL_LOAD, Method, Model, Outcome
from tuner_models.parameters import Values
from tuner_models.plate_lab.arrivals import build_inflow
from tuner_models.plate_lab.declaration import MEASURES, PARAMETERS, POOL_PARAMETERS, usual_measures
from tuner_models.plate_lab.hours import opening_hours
from tuner_models.plate_lab.system import PlateLab

_EXAMPLE = """\
name = "my-plate-lab"
model = "plate-lab"

[system]                      # what is given
prevalence = "3%"
protocol = "dorfman"          # each sample of a positive pool is retested, in a later run
sensitivity = "98%"           # of one test, from your own validation
specificity = "99.9%"
wells = 94                    # 96, less two controls
run_time = "2 h"
preparation_time = "1 h"
opening_hours = "Mon-Sun 07:00-19:00"
# shelf_life = "72 h"         # adds expired_ratio to the results

[system.arrivals]
kind = "weekly"
periods = [
  { when = "Mon-Fri 08:00-17:00", rate = "15/h" },
  { when = "Sat, Sun 10:00", samples = 60 },       # one delivery a day
]

[design]                      # what may be chosen
pool_size = { min = 1, max = 10 }
threshold = 12                                     # wells that start a run at once
timeout = "2 h"                                    # the longest wait for that many

[goal]
minimize = "tests_per_sample"
subject_to = ["turnaround_p95 <= 24 h", "run_rate <= 4.5/d"]
"""


def _build(values: Values) -> PlateLab:
    pooling = build_pooling(values, POOL_PARAMETERS)
    check_partly_filled(pooling, values)
    if values["threshold"] > values["wells"]:
        remedy = 'Keep it at or below wells; in a range, write max = "wells".'
        raise Conflict("threshold", f"is above wells ({values['wells']})", remedy)
    preparation, retest = values["preparation_time"], values["retest_time"]
    return PlateLab(
        pooling=pooling,
        inflow=build_inflow(values["arrivals"]),
        hours=opening_hours(values["opening_hours"]),
        run_time=values["run_time"],
        wells=values["wells"],
        instruments=values["instruments"],
        threshold=values["threshold"],
        timeout=values["timeout"],
        retests_first=values["retests_first"],
        preparation_time=preparation,
        retest_time=preparation if retest is None else retest,
        report_when_closed=values["report_when_closed"],
        shelf_life=values["shelf_life"],
        run_cost=values["run_cost"] or 0.0,
        notes=pooling.notes + _unused(values),
    )


def _unused(values: Values) -> tuple[str, ...]:
    notes = []
    if not values["report_when_closed"] and not opening_hours(values["opening_hours"]):
        notes.append("report_when_closed is not used, as the laboratory never closes.")
    if (protocol := values["protocol"]) in ("individual", "discard"):
        given = {
            "retest_time": values["retest_time"] is not None,
            "retests_first": values["retests_first"],
        }
        notes += [
            f'{name} is not used with protocol = "{protocol}".' for name in given if given[name]
        ]
    return tuple(notes)


def _inspect(lab: PlateLab, requests: Sequence[Request]) -> Outcome:
    names = [request.name for request in requests]
    # The turnaround of positives has a value exactly when their predictive value has.
    lab.pooling.check("ppv" if "positive_turnaround" in name else name for name in names)
    if "expired_ratio" in names and lab.shelf_life is None:
        remedy = "Give the time for which a sample keeps."
        raise InvalidParameter("shelf_life", "is needed for expired_ratio", remedy)
    load, notes = lab.load, lab.notes
    if load >= FULL_LOAD:
        note = (
            f"The load is {load:.6g}. At 1 or more the laboratory cannot keep up, even with full "
            "pools on full plates. Change the pools, or add instruments or opening hours."
        )
        return Outcome({LOAD: load}, "unstable", notes=(*notes, note), diagnostics={"load": load})
    return Outcome({LOAD: load} if LOAD in requests else {}, notes=notes)


def _glance(values: Values, requests: Sequence[Request]) -> Outcome:
    quick = values["arrivals"]["kind"] in ("poisson", "weekly")
    return _inspect(_build(values), requests) if quick else Outcome()


MODEL = Model(
    name="plate-lab",
    summary="Pools are tested on plates, within opening hours, and retests go into a later run.",
    parameters=PARAMETERS,
    measures=MEASURES,
    methods=(
        Method("simulate", "simulated", "simulation", "tuner_models.plate_lab.simulation:solve"),
    ),
    build=_build,
    inspect=_inspect,
    glance=_glance,
    usual_measures=usual_measures,
    example=_EXAMPLE,
    assumptions=(
        "Samples are positive independently of each other, and tests err independently, at the "
        "stated rates.",
        "Every run takes the same time however full its plate is, and no run or instrument fails.",
        "Runs start only within opening hours, and preparation counts only open time. Staff and "
        "reagents never run short.",
        "A retest waits for the result that calls for it, and goes into a later run.",
    ),
)
