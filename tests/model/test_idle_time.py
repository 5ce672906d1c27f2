"""Hours in which a started task lay idle are recorded as a gap, and so count as nobody's work."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from hangar_planner import Overtime, Schedule, check, read_workbook, replan, write_workbook
from hangar_planner.analysis.issue_changes import changes_since
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.changes import changes_ahead
from hangar_planner.model.issues import Issue
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.progress import Status
from hangar_planner.model.recording import Entry, Recorder, likely_now
from hangar_planner.model.roster import Roster
from tests.helpers import DAY_SHIFT, plan, problem, task
from tests.small_team import named_plan, staffed

LONG_AGO = datetime(2000, 1, 1)


def record(case, schedule, now, **entries):
    recorder = Recorder(case, schedule, now)
    later = recorder.recorded(entries)
    return later, carried_over(case, later, Schedule({**schedule.slots, **recorder.restated(entries)}))


def hours_at_work(case, schedule):
    stretches = Roster(case).stretches(case.task_by_id["a"], schedule.slots["a"])
    return [(start / HOUR, end / HOUR) for start, end in stretches]


def test_a_task_that_overruns_did_not_work_until_now(tmp_path):
    case = problem(task("a", 2 * HOUR), task("b"), shifts=[DAY_SHIFT])
    later, schedule = record(case, plan(case, a=8 * HOUR, b=DAY + 8 * HOUR), DAY, a=Entry.with_left(Decimal(1)))
    schedule = replan(later, schedule, iterations=20, workers=1).schedule
    assert hours_at_work(later, schedule) == [(8, 10), (32, 33)]
    done, schedule = record(later, schedule, 2 * DAY)
    assert hours_at_work(done, schedule) == [(8, 10), (32, 33)] and not check(done, schedule)
    write_workbook(tmp_path / "x.xlsx", done, schedule)
    opened = read_workbook(tmp_path / "x.xlsx")
    assert not check(opened.problem, opened.schedule) and not opened.warnings


def test_a_hold_that_is_over_stays_a_gap_and_is_no_news():
    case = problem(task("a", 4 * HOUR, actual_start=0, remaining=3 * HOUR, hold_until=5 * HOUR), now=HOUR)
    issued = plan(case, a=0)
    for hour in (3, 6, 9):
        later, schedule = record(case, issued, hour * HOUR)
        assert hours_at_work(later, schedule) == [(0, 1), (5, 8)] and not check(later, schedule)
        assert not list(changes_since(Issue(1, LONG_AGO, case, issued), later, schedule))
        assert changes_ahead(later, issued, schedule) == "0 tasks moved"


def test_a_day_on_which_nothing_was_done_is_a_gap_but_a_night_is_not():
    case = problem(task("a", 20 * HOUR, actual_start=8 * HOUR, remaining=12 * HOUR), shifts=[DAY_SHIFT], now=DAY)
    schedule = plan(case, a=8 * HOUR)
    recorder = Recorder(case, schedule, 2 * DAY)
    assert recorder.restated({}) == {}
    idle = record(case, schedule, 2 * DAY, a=recorder.idle(case.tasks[0]))
    assert hours_at_work(*idle) == [(8, 16), (56, 64), (80, 84)]


def test_a_task_that_started_at_another_time_is_at_work_for_its_hours_only():
    case = problem(task("a", 4 * HOUR), shifts=[DAY_SHIFT])
    entry = Entry(status=Status.STARTED, hours_left=Decimal(1), start=9 * HOUR)
    assert hours_at_work(*record(case, plan(case, a=8 * HOUR), DAY, a=entry)) == [(9, 12), (32, 33)]


def test_an_overrun_does_not_put_somebody_on_two_cards_at_once():
    case = staffed(task("a"), task("b", 2 * HOUR))
    schedule = named_plan(case, a=(6, "E1"), b=(7, "E1"))
    later, schedule = record(case, schedule, 10 * HOUR, a=Entry.with_left(Decimal(1)))
    assert hours_at_work(later, schedule) == [(6, 7), (10, 11)] and not check(later, schedule)


def test_those_who_come_in_early_do_not_move_the_morning():
    case = problem(task("a", 20 * HOUR), shifts=[DAY_SHIFT], now=8 * HOUR)
    early = replace(case, overtime=(Overtime(start=DAY + 5 * HOUR, end=DAY + 8 * HOUR),))
    assert likely_now(early, plan(early, a=8 * HOUR), LONG_AGO) == DAY + 8 * HOUR
