from hangar_planner import Link
from tests.files.version_5 import PLAN, PROBLEM


def test_links_are_shown_and_typed_in_the_tasks_table(planner):
    planner.open(PROBLEM, PLAN)
    planner.type("Tasks", 3, "After", "look ss+1:30")
    assert planner.document.problem.tasks[3].links == (Link("look", "SS", 90),)
    sheet = planner.table("Tasks").sheet
    sheet.filter("ss+90")
    assert sheet.index(0, sheet.titles.index("After")).data() == "look SS+90 min"


def test_a_link_that_would_close_a_circle_is_refused(planner):
    planner.open(PROBLEM, PLAN)
    planner.type("Tasks", 0, "After", "watch FF")
    assert "circle" in planner.space.tables.complaint.text() and planner.document.problem == PROBLEM
    planner.key("Esc")
