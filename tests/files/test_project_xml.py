"""The plan as Microsoft Project XML."""

from xml.etree import ElementTree

import pytest

from hangar_planner.files import exports
from hangar_planner.model.project import Scenario
from tests.helpers import plan, problem, task


@pytest.fixture
def export(tmp_path):
    def write(case, **starts):
        exports.write_data(tmp_path / "plan.xml", Scenario("", case, plan(case, **starts)))
        return ElementTree.parse(tmp_path / "plan.xml").getroot()

    return write


def texts(element, *tags):
    return [element.findtext(f"{{*}}{tag}") for tag in tags]


def tasks_in(root):
    return {entry.findtext("{*}Name"): entry for entry in root.iterfind("{*}Tasks/{*}Task")}


def links_in(root):
    """The wait in minutes, by (earlier, later)."""
    names = {entry.findtext("{*}UID"): name for name, entry in tasks_in(root).items()}
    return {
        (names[link.findtext("{*}PredecessorUID")], name): int(link.findtext("{*}LinkLag")) // 10
        for name, entry in tasks_in(root).items()
        for link in entry.iterfind("{*}PredecessorLink")
    }


def test_dates_links_and_limits(export):
    case = problem(task("a", pinned_start=0), task("b", 1380, after=("a",), not_before=30))
    root = export(case, a=0, b=60)
    first, second = tasks_in(root)["a"], tasks_in(root)["b"]
    assert texts(second, "Start", "Finish", "Manual") == ["2027-03-01T01:00:00", "2027-03-02T00:00:00", "1"]
    assert texts(first, "ConstraintType", "ConstraintDate") == ["2", "2027-03-01T00:00:00"]
    assert texts(second, "ConstraintType", "ConstraintDate") == ["4", "2027-03-01T00:30:00"]
    assert links_in(root) == {("a", "b"): 0}


def test_resources_have_distinct_names_that_project_accepts(export):
    groups = ["Avionics [B2]", "avionics (B2)", "Gear, main; left", ",", "x" * 300]
    root = export(
        problem(*(task(f"t{k}", group=group) for k, group in enumerate(groups))), t0=0, t1=60, t2=120, t3=180, t4=240
    )
    resources = list(root.iterfind(".//{*}Resource"))
    names = [resource.findtext("{*}Name") for resource in resources]
    assert names[:4] == ["Avionics (B2)", "avionics (B2) (2)", "Gear main left", "Group"] and len(names[4]) <= 255
    assert "Avionics [B2]" in resources[0].findtext("{*}Notes")


def test_finished_work_is_at_100_percent_and_begun_work_below(export):
    done = task("a", actual_start=0, actual_end=50, also_needs=(("H", 1),))
    root = export(problem(done, task("b", 120, actual_start=60, remaining=30), now=150), a=0, b=60)
    own, other, begun = root.iterfind(".//{*}Assignment")
    progress = ("PercentWorkComplete", "ActualFinish", "RemainingWork")
    assert texts(own, *progress) == texts(other, *progress) == ["100", "2027-03-01T00:50:00", "PT0H0M0S"]
    assert texts(begun, *progress) == ["75", None, "PT0H30M0S"]
    assert texts(tasks_in(root)["a"], "PercentComplete", "RemainingDuration") == ["100", "PT0H0M0S"]
    assert texts(tasks_in(root)["b"], "PercentComplete", "RemainingDuration") == ["75", "PT0H30M0S"]


def test_steps_and_phases_are_kept_as_links_and_as_fields(export):
    case = problem(
        task("a", step=10, phase="Open", wait_after=15),
        task("b", step=30, after=("a",)),
        task("c", step=45.5),
        task("d", group="H", step=20, phase="Close"),
        task("e", aircraft="B", step=20, phase="Close"),
        phases=("Open", "Close"),
    )
    root = export(case, a=0, b=100, c=200, d=300, e=400)
    assert links_in(root) == {("a", "b"): 15, ("b", "c"): 0, ("a", "d"): 15}
    titles = dict(texts(field, "FieldID", "Alias") for field in root.find("{*}ExtendedAttributes"))
    values = (texts(field, "FieldID", "Value") for field in tasks_in(root)["a"].iterfind("{*}ExtendedAttribute"))
    assert {titles[field]: value for field, value in values}.items() >= {"Step": "10", "Phase": "Open"}.items()


def test_two_large_phases_meet_at_a_milestone(export):
    tasks = [task(f"t{k}", 10, phase=1 + k // 30, wait_after=5) for k in range(60)]
    root = export(problem(*tasks), **{f"t{k}": 20 * k for k in range(60)})
    gate = "End of phase 1"
    assert links_in(root) == {(f"t{k}", gate): 5 for k in range(30)} | {(gate, f"t{k}"): 0 for k in range(30, 60)}
    assert texts(tasks_in(root)[gate], "Start", "Milestone") == ["2027-03-01T09:55:00", "1"]
