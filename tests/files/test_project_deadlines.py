"""Deadlines in mid-plan, which are told when missed. The plans are synthetic."""

import pytest

from hangar_planner.cli import main
from hangar_planner.model.deadlines import missed_deadlines
from tests.files.test_project_translation import at, read, row
from tests.helpers import quick

WITH_DEADLINE = """\
ID,Task Name,Duration,Start,Finish,Predecessors,Resource Names,Deadline
1,Open,1 day,Mon 3/1/27,Mon 3/1/27,,Airframe,NA
2,Inspect,1 day,Mon 3/1/27,Mon 3/1/27,1,Airframe,Mon 3/1/27
3,Close,1 day,Tue 3/2/27,Tue 3/2/27,2,Airframe,NA
"""


@pytest.mark.parametrize(
    ("deadline", "late"), [(at(0, 17), {}), (at(0, 16), {"1": 60}), (at(1, 0), {}), (at(0, 0), {"1": 17 * 60})]
)
def test_a_deadline_is_missed_by_ending_after_it(deadline, late):
    problem = read(row(1, deadline=deadline), row(2, after=[1])).problem
    assert missed_deadlines(problem, quick(problem).schedule) == late


def test_solve_tells_of_a_miss_also_from_its_own_workbook_and_project(tmp_path, capsys):
    source = tmp_path / "theirs.csv"
    source.write_text(WITH_DEADLINE, encoding="utf-8")
    for name in ("a.xlsx", "b.hangar", "c.xlsx"):
        assert main(["solve", str(source), "-o", str(tmp_path / name), "--iterations", "20"]) == 0
        assert "Inspect (2) by 17 h." in capsys.readouterr().out, source
        source = tmp_path / name
