import pytest

from hangar_planner import Bay, FileError
from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.model.problem import HOUR
from tests.helpers import problem, task

CASE = problem(
    task("done", actual_start=0, actual_end=HOUR), task("begun", actual_start=HOUR), task("new"), bays=[Bay(name="1")]
)


def typed(table, row, texts):
    return table_edits.with_cells(CASE, table, {row: {table[name]: texts[name] for name in texts}}, kinds.Notation())


@pytest.mark.parametrize(
    ("table", "row", "texts", "column", "words"),
    [
        (columns.TASKS, 0, {"Remaining (min)": "30"}, "Remaining (min)", "Clear its Actual end"),
        (columns.TASKS, 2, {"Remaining (min)": "30"}, "Remaining (min)", "not started"),
        (columns.TASKS, 2, {"Max crews": "3"}, "Max crews", "Man-hours"),
        (columns.TASKS, 1, {"Pinned start": "2027-03-02"}, "Pinned start", "has started"),
        (columns.TASKS, 0, {"Not before": "2027-03-02"}, "Not before", "has started"),
        (columns.TASKS, 3, {"Description": "Look"}, "Duration (min)", "neither"),
        (columns.SHIFTS, 0, {"From": "06:00"}, "To", "filled in"),
        (columns.SHIFTS, 0, {"Group": "Gg", "From": "06:00", "To": "14:00"}, "Group", "no group"),
        (columns.ABSENCES, 0, {"From": "2027-03-05", "To": "2027-03-02"}, "To", "after From"),
        (columns.AIRCRAFT, 0, {"Bay": "2"}, "Bay", "no bay"),
        (columns.ZONES, 0, {"Crews": "2"}, "Zone", "filled in"),
    ],
)
def test_an_entry_that_is_incomplete_or_would_be_ignored_is_refused(table, row, texts, column, words):
    with pytest.raises(FileError) as refusal:
        typed(table, row, texts)
    (fault,) = refusal.value.findings
    assert (fault.sheet, fault.row, fault.column) == (table.name, row + 1, column) and words in fault.message


def test_a_done_task_is_reopened_by_clearing_its_end():
    reopened = typed(columns.TASKS, 0, {"Actual end": "", "Remaining (min)": "30"}).tasks[0]
    assert (reopened.actual_end, reopened.remaining) == (None, 30)


def test_man_hours_replace_the_duration_whatever_else_is_typed():
    shared = typed(columns.TASKS, 2, {"Man-hours": "6", "Max crews": "3"}).tasks[2]
    assert (shared.minutes(3), list(shared.crew_choices)) == (2 * HOUR, [1, 2, 3])
