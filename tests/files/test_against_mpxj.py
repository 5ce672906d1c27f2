"""Project XML, in and out, beside MPXJ's reading of it. Needs Java and the extra `mpxj`."""

import json
import os
import shutil
import subprocess
import sys
from datetime import date, datetime, timedelta
from importlib.util import find_spec
from pathlib import Path

import pytest

from hangar_planner.files import exports
from hangar_planner.files.carried import A_MONDAY, shown_link
from hangar_planner.files.reading.project.xml_calendars import Calendar
from hangar_planner.files.reading.project.xml_own import read_own_export
from hangar_planner.files.reading.project.xml_plan import XmlReader
from hangar_planner.files.sources import load_book
from hangar_planner.model.project import Scenario
from hangar_planner.model.roster import Roster
from hangar_planner.model.steps import united
from tests.files.project_trip import random_plan

HAS_JAVA = shutil.which("java") or os.environ.get("JAVA_HOME")
pytestmark = pytest.mark.skipif(not (HAS_JAVA and find_spec("mpxj") and find_spec("jpype")), reason="needs Java, MPXJ")
SEEDS = range(12)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mpxj")
    for seed in SEEDS:
        exports.write_data(folder / f"{seed}.xml", Scenario("", *random_plan(seed)), allow_conflicts=True)
    subprocess.run([sys.executable, "-m", "tests.tools.ask_mpxj", folder], cwd=Path(__file__).parents[2], check=True)
    return folder


def read_by_mpxj(path):
    return json.loads(path.with_suffix(".json").read_text(encoding="ascii"))


def link_values(link):
    size = link.lag if link.percent is None else link.percent
    kind = f"{'elapsed' if link.is_elapsed else 'working'}{' %' * (link.percent is not None)}" if size else ""
    return [link.earlier, link.type, size, kind]


def pairs_of_values(path):
    """(what, ours, MPXJ's) for each value in the file."""
    theirs, reader = read_by_mpxj(path), XmlReader(load_book(path))
    plan = reader.plan
    names = {resource.uid: resource.name for resource in plan.resources}
    yield "status date", plan.status_date and plan.status_date.isoformat(), theirs["status_date"]
    yield "tasks", sorted(task.uid for task in plan.tasks), sorted(theirs["tasks"])
    yield "resources", sorted(names.values()), sorted(theirs["resources"])
    for task in plan.tasks:
        ours = vars(task) | {
            "work": task.work or 0,
            "constraint": task.constraint.value,
            "links": sorted(map(link_values, task.links)),
            "assignments": sorted([names[one.resource], one.units, one.work] for one in task.assignments),
            "working time": task.start and (task.calendar or plan.calendar).minutes_between(task.start, task.finish),
        }
        for name, value in theirs["tasks"][task.uid].items():
            if ours[name] is not None or name != "remaining":  # which MPXJ works out where the file has none
                own = ours[name].isoformat() if isinstance(ours[name], datetime) else ours[name]
                yield f"task {task.uid}, {name}", own, value
    for uid, calendar in reader.calendars.items():
        for day, hours in theirs["calendars"][uid].items():
            yield (
                f"{calendar.name} on {day}",
                list(calendar.hours_on(date.fromisoformat(day))),
                united(map(tuple, hours)),
            )


@pytest.mark.parametrize("name", ["built", *SEEDS])
def test_both_read_the_same_values(folder, name):
    pairs = list(pairs_of_values(folder / f"{name}.xml"))
    assert len(pairs) > 200
    assert [pair for pair in pairs if pair[1] != pair[2]] == []


def test_the_built_file_has_calendars_that_differ_from_the_usual(folder):
    calendars = XmlReader(load_book(folder / "built.xml")).calendars.values()
    year = datetime(2027, 3, 1), datetime(2028, 3, 1)
    assert sum(one.minutes_between(*year) != Calendar().minutes_between(*year) for one in calendars) >= 9


@pytest.mark.parametrize("seed", SEEDS)
def test_mpxj_finds_the_plan_in_an_export(folder, seed):
    case, schedule = random_plan(seed)
    theirs, roster = read_by_mpxj(folder / f"{seed}.xml"), Roster(case)
    start = case.settings.start or A_MONDAY
    uids = {task.id: str(uid) for uid, task in enumerate(case.tasks, 1)}

    def at(minute):
        return None if minute is None else (start + timedelta(minutes=minute)).isoformat()

    assert theirs["status_date"] == at(case.settings.now)
    for task in case.tasks:
        slot, found = schedule.slots[task.id], theirs["tasks"][uids[task.id]]
        assert (found["start"], found["finish"]) == (at(slot.start), at(slot.end))
        assert (found["actual_start"], found["actual_finish"]) == (at(task.actual_start), at(task.actual_end))
        assert found["duration"] == found["working time"]
        pieces = roster.pieces(task, slot)
        if pieces and not task.is_recorded:
            work = sum((piece.end - piece.start) * piece.crews for piece in pieces)
            assert found["work"] == sum(one[2] for one in found["assignments"]) == work
            assert found["constraint_date"] == at(task.not_before if task.pinned_start is None else task.pinned_start)
        for link in task.all_links:
            shown = shown_link(link, case.task_by_id[link.earlier])
            kind = ("working" if link.working else "elapsed") if shown.lag else ""
            [lag] = [one[2:] for one in found["links"] if one[:2] == [uids[link.earlier], link.type]]
            rivals = [one for one in task.all_links if (one.earlier, one.type) == (link.earlier, link.type)]
            may_follow_by_level = link.type == "FS" and (task.step, task.phase) != (None, None)
            assert lag == [shown.lag, kind] or len(rivals) > 1 or may_follow_by_level
    for group in (group.name for group in case.groups if group.name not in case.members):
        for day, hours in list(theirs["calendars"][theirs["resources"][group]].items())[:10]:
            midnight = (datetime.fromisoformat(day) - start) // timedelta(minutes=1)
            duty = roster.on_duty(group, midnight, midnight + 1440)
            assert sum(end - since for since, end in hours) == duty._replace(levels=duty.levels.clip(0, 1)).area()


@pytest.mark.parametrize("seed", SEEDS)
def test_an_export_that_mpxj_has_saved_again_is_the_same_plan(folder, seed):
    assert read_own_export(load_book(folder / f"{seed}.resaved")) == (*random_plan(seed), [])
