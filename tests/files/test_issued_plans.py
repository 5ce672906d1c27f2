"""The history of issues, in memory and in the project file."""

import json
import random
from dataclasses import fields, replace
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from hangar_planner import Absence, Schedule, Task, check
from hangar_planner.analysis.revision import revision_of
from hangar_planner.files.columns import TASKS
from hangar_planner.files.errors import FileError
from hangar_planner.files.project_file import load_project, save_project
from hangar_planner.files.samples import UNDER_WAY, copy_samples
from hangar_planner.model import edits
from hangar_planner.model.crew_shortage import shortages
from hangar_planner.model.problem import DAY
from hangar_planner.model.progress import Status, status
from hangar_planner.model.project import Project, Scenario
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Slot
from tests.files import version_1
from tests.helpers import plan, problem, task

FIXTURE = Path(__file__).parent / "fixtures" / "version-3.hangar"
TIME = datetime(2027, 3, 1, 5, 50)
NEW_FIELDS = {
    "remaining_man_hours": Decimal("1.5"),
    "done_percent": Decimal(40),
    "found_in": "a",
    "hold_until": 300,
    "booked_hours": Decimal(3),
    "bookings": ((20, Decimal("0.5")),),
}


def version_3():
    """What the fixture means: the plans of its three issues, and its own."""
    first = problem(task("a"), task("gone", aircraft="B"), task("b", man_hours=3, aircraft="B"))
    second = edits.renamed(edits.without_tasks(first, ["gone"]), "aircraft", {"B": "C"})
    third = replace(second, tasks=second.tasks[::-1], absences=[Absence(start=DAY, end=2 * DAY)])
    today = edits.with_tasks(third, [replace(third.task_by_id["b"], actual_start=60, **NEW_FIELDS)])
    return [
        (first, plan(first, a=0, gone=60, b=120)),
        (second, plan(second, {"C": "North"}, a=0, b=90)),
        (third, plan(third, a=0, b=60)),
        (today, Schedule({"a": Slot(0, 60), "b": Slot(60, 390)})),
    ]


def with_history(plans):
    project = Project.of(*plans[0])
    for day, later in enumerate(plans[1:]):
        project = project.issued(TIME + timedelta(days=day), f"Note {day}").with_plan(*later)
    return project


def issued_plans(project):
    issues = [project.issues[place] for place in range(len(project.issues))]
    return [(issue.problem, issue.schedule) for issue in issues]


def randomly_edited(case, schedule, rng):
    one = rng.choice(case.tasks)
    name = f"n{rng.randrange(8)}"  # so that ids come back, for other work
    options = [
        lambda: edits.with_tasks(case, [replace(one, duration=rng.randrange(1, 99), extra=(("Seen", TIME),))]),
        lambda: edits.with_tasks(case, [replace(one, zone=rng.choice([None, "Z"]), after=())]),
        lambda: edits.with_tasks(case, [task(name, rng.randrange(99), aircraft=rng.choice("AB"))]),
        lambda: edits.without_tasks(case, [one.id] if len(case.tasks) > 1 else []),
        lambda: replace(case, tasks=rng.sample(case.tasks, len(case.tasks))),
        lambda: replace(case, moves={("G", "H"): rng.randrange(3)}, absences=case.absences[1:]),
        lambda: edits.counted_from(case, TIME + timedelta(hours=rng.randrange(9))),
        lambda: edits.renamed(case, "aircraft", {one.aircraft: f"X{rng.random()}"}),
    ]
    case = rng.choice(options)()
    slots = {}
    for name in case.task_by_id:
        if rng.random() < 0.7 and name in schedule.slots:
            slots[name] = schedule.slots[name]
        elif rng.random() < 0.8:
            slots[name] = Slot(rng.randrange(-50, 50), 99, rng.randint(1, 3))
    return case, Schedule(slots, rng.choice([{}, schedule.bays, {"A": "N"}]))


@pytest.mark.parametrize("seed", range(20))
def test_every_issue_comes_back_as_it_was_whatever_was_edited_between(seed, tmp_path):
    rng, path = random.Random(seed), tmp_path / "x.hangar"
    plans = [(version_1.PROBLEM, Schedule({}))]
    for _ in range(12):
        later = plans[-1]
        for _ in range(rng.randrange(4)):
            later = randomly_edited(*later, rng)
        plans.append(later)
    project = with_history(plans)
    if seed % 2:
        project = project.branched(Scenario("Unplanned", problem(task("other"))))
    save_project(path, project)
    assert load_project(path) == project
    assert issued_plans(project) == issued_plans(load_project(path)) == plans[:-1]


def test_version_3_opens_whole():
    project = load_project(FIXTURE)
    *issued, today = version_3()
    assert issued_plans(project) == issued and (project.scenario.problem, project.scenario.schedule) == today
    assert [(one.revision, one.time.day, one.note) for one in project.issues.summaries] == [
        (day + 1, day + 1, f"Note {day}") for day in range(3)
    ]
    assert [releases["C"] for releases in project.issues.releases(today[0])] == [300, 270, 240]


def test_a_project_takes_version_3_only_for_issues_or_for_a_field_that_version_1_lacks(tmp_path):
    def version(project):
        save_project(tmp_path / "x.hangar", project)
        return json.loads((tmp_path / "x.hangar").read_bytes())["version"]

    old = json.loads(FIXTURE.with_name("version-1.hangar").read_bytes())["scenarios"][0]["tasks"]
    later = {field.name for field in fields(Task)} - {name for row in old for name in row}
    assert later - {"is_reserve"} == {
        "links",
        *NEW_FIELDS,
        *(column.field for column in TASKS.columns if column.since == 3),
    }
    plain = Project.of(version_1.PROBLEM, Schedule({}))
    assert version(plain) == 1 and version(plain.issued(TIME)) == 3
    for name, value in NEW_FIELDS.items():
        assert version(plain.branched(Scenario("New", problem(task("a"), task("b", **{name: value}))))) == 3


@pytest.mark.parametrize(
    "damage",
    [
        {"slots": [7, 0, 1, 1]},
        {"slots": [0, 0]},
        {"slots": ["x"]},
        {"edited": [["nobody", {"crews": 2}]]},
        {"edited": [["a", {"crews": "two"}]]},
        {"order": ["nobody"]},
        {"parts": {"tasks": []}},
        {"summary": {}},
    ],
)
def test_damage_to_an_early_issue_is_found_on_opening(damage, tmp_path):
    document = json.loads(FIXTURE.read_bytes())
    document["issues"][0] |= damage
    (path := tmp_path / "x.hangar").write_text(json.dumps(document), encoding="ascii")
    with pytest.raises(FileError, match="damaged"):
        load_project(path)


def test_an_issue_takes_room_only_for_what_changed(tmp_path):
    case = problem(*(task(f"t{k}") for k in range(500)))
    plans = [(case, plan(case, **{f"t{k}": 60 * k + day * (k == day) for k in range(500)})) for day in range(21)]
    save_project(bare := tmp_path / "bare.hangar", Project.of(*plans[-1]))
    save_project(path := tmp_path / "x.hangar", with_history(plans))
    assert path.stat().st_size < 1.2 * bare.stat().st_size
    project = load_project(path)
    assert project.issues[0].problem.tasks[7] is project.scenario.problem.tasks[7]


def test_the_sample_is_three_days_into_its_checks(tmp_path):
    assert copy_samples(tmp_path)[tmp_path / UNDER_WAY.file]
    project = load_project(tmp_path / UNDER_WAY.file)
    case = project.scenario.problem
    assert case.settings.now == 3 * DAY and len(project.issues) == 3 and revision_of(project).is_changed
    assert not any(check(*one) for one in [*issued_plans(project), (case, project.scenario.schedule)])
    assert {status(one, case.settings.now) for one in case.tasks} >= {Status.DONE, Status.STARTED, Status.NOT_STARTED}
    assert any(one.found_in and status(one, case.settings.now) is Status.WAITING for one in case.tasks)
    assert not shortages(case, project.scenario.schedule, Roster(case))
    assert any(one.bookings for one in case.tasks) and "Synthetic" in str(case.layout.other_sheets)
