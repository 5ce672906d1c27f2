"""Reserve for findings: how much, where, and when it lapses."""

from dataclasses import replace
from decimal import Decimal

import pytest

from hangar_planner import Aircraft, Group, Slot, check, replan
from hangar_planner.analysis.risk import simulate
from hangar_planner.model import edits, merging, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.findings import FindingCard, with_finding
from hangar_planner.model.problem import DAY
from hangar_planner.model.progress import Status
from hangar_planner.model.recording import Entry, Recorder
from hangar_planner.model.reserve_on_shift import ReserveOnShift, about_reserve_today
from hangar_planner.model.reserve_words import NO_PERCENTAGES, about_reserve
from hangar_planner.model.roster import Roster
from hangar_planner.model.shift_work import ShiftWork
from tests.helpers import DAY_SHIFT, plan, problem, quick, task
from tests.tiny import random_problem


def with_reserve(*tasks, percent=50, **more):
    return problem(*tasks, aircraft=[Aircraft(name="A", findings=percent)], plan_for_findings=True, **more)


def sizes(of):
    return {card.id: card.duration for card in of.tasks if card.is_reserve}


def found(of, hours, schedule=None):
    return with_finding(of, schedule, FindingCard(found_in="look", man_hours=Decimal(hours)))


CHECK = with_reserve(task("look", 1380, phase="Inspect"), task("close", phase="Close"), phases=("Inspect", "Close"))
PLAN = plan(CHECK, look=0, close=2100, **{f"Reserve A G {n}": 1140 + 240 * n for n in (1, 2, 3)})


def test_the_percentages_add_up_and_count_man_hours():
    tasks = task("a", 100, crews=2), task("b", man_hours=Decimal("2.5")), task("c", 200, group="H")
    of = with_reserve(*tasks, percent=20, groups=[Group(name="G", crews=2, findings=10)])
    assert sizes(of) == {"Reserve A G 1": 105, "Reserve A H 1": 40}
    assert replace(of).tasks == of.tasks and of.own_tasks == tasks
    assert edits.with_settings(of, plan_for_findings=False).tasks == tasks


def test_findings_use_it_up_from_the_first_card_and_never_below_nothing():
    assert sizes(found(CHECK, 5)) == {"Reserve A G 2": 180, "Reserve A G 3": 240}
    assert sizes(found(CHECK, 13)) == {}


def test_its_ids_give_way_to_the_planners_and_its_cards_are_few():
    assert list(sizes(with_reserve(task("Reserve A G 1")))) == ["Reserve A G 1*"]
    many = sizes(with_reserve(task("long", 100_000)))
    assert len(many) <= 50 and sum(many.values()) == 50_000


@pytest.mark.parametrize(
    ("phases", "setting", "expected"),
    [
        (("Open", "Inspection", "Rectification", "Close"), (), "Rectification"),
        (("Open", "Inspect", "Close", "Final inspection"), (), 2.5),
        ((1, 2, 3, 4), (), 3),
        ((1, 2, 3), (), 2.5),
        ((1, 2, 3, 4), ("3",), 3.5),
        (("Auf", "Befund", "Zu"), ("auf",), 1.5),
    ],
)
def test_it_comes_after_the_inspections_and_before_closing_up(phases, setting, expected):
    tasks = [task(f"t{place}", 600 if place == 1 else 60, phase=phase) for place, phase in enumerate(phases)]
    names = tuple(phase for phase in phases if isinstance(phase, str))
    of = with_reserve(*tasks, phases=names, reserve_after=setting)
    assert {card.phase for card in of.tasks if card.is_reserve} == {expected}


def test_without_phases_it_lies_between_the_inspections_and_the_final_task():
    tasks = task("look", description="Inspect wing"), task("oil", 20), task("sign", 10, after=("look", "oil"))
    of = with_reserve(*tasks, parallel=True, groups=[Group(name="G", crews=3)])
    slots = quick(of).schedule.slots
    assert slots["Reserve A G 1"][:2] == (60, 105) and slots["sign"].start == 105
    assert check(of, plan(of, look=0, oil=0, sign=60, **{"Reserve A G 1": 60}))


def test_it_lapses_when_closing_up_begins_or_the_planner_says_so():
    begun = edits.with_tasks(CHECK, [replace(CHECK.task_by_id["close"], actual_start=0)])
    ended = edits.with_aircraft(CHECK, "A", no_more_findings=True)
    assert sizes(begun) == sizes(ended) == sizes(with_reserve(task("a", actual_start=0, actual_end=60))) == {}
    assert sum(sizes(what_if.copied_aircraft(ended, "A", "B", 0, None)).values()) == 720


def test_a_finding_takes_the_room_that_reserve_held():
    after = found(CHECK, 6, PLAN)
    slots = replan(after, carried_over(CHECK, after, PLAN), iterations=200, workers=1).schedule.slots
    assert slots["close"] == PLAN.slots["close"] and slots["look-F1"].end <= 2100


def test_reserve_that_now_has_passed_is_given_up_and_findings_count_against_it():
    recorder = Recorder(CHECK, PLAN, 1800)
    after = recorder.recorded({})
    assert list(recorder.due) == ["look"] and not check(after, carried_over(CHECK, after, PLAN))
    assert sizes(after) == sizes(found(after, 8)) == {"Reserve A G 3": 240}
    assert sizes(found(after, 9)) == {"Reserve A G 3": 180}
    assert sizes(edits.renamed(after, "groups", {"G": "X"})) == {"Reserve A X 3": 240}
    assert sizes(merging.updated(after, with_reserve(*CHECK.own_tasks, phases=CHECK.settings.phases))) == sizes(after)


def test_passing_a_card_does_not_bring_back_one_that_is_used_up():
    before = found(CHECK, 4, PLAN)
    schedule = plan(before, look=0, close=2100, **{"look-F1": 1380, "Reserve A G 2": 1620, "Reserve A G 3": 1860})
    assert sizes(Recorder(before, schedule, 1700).recorded({})) == {"Reserve A G 3": 240}


def test_reserve_waits_for_inspections_that_are_behind():
    assert sizes(Recorder(CHECK, PLAN, 1800).recorded({"look": Entry(status=Status.STARTED)})) == sizes(CHECK)


def test_it_is_on_no_shift_and_takes_no_link():
    assert ShiftWork(with_reserve(task("a")), plan(with_reserve(task("a")), a=0, **{"Reserve A G 1": 60})).last == 60
    with pytest.raises(edits.EditError, match="cannot be edited"):
        edits.linked(CHECK, "Reserve A G 1", "close")


def test_the_setting_says_when_it_has_nothing_to_go_by():
    assert about_reserve(with_reserve(task("a"), percent=None)) == [NO_PERCENTAGES]
    assert "names no work on A" in about_reserve(edits.with_settings(CHECK, reserve_after=("Wash",)))[-1]


def test_risk_counts_findings_once():
    risk = simulate(CHECK, PLAN, runs=400, spread=0)
    assert risk.findings_share == 0 and risk.finish.ends.std() > 100
    assert risk.finish.ends.mean() == pytest.approx(2160, rel=0.05)


@pytest.mark.parametrize("seed", range(12))
def test_it_is_planned_under_any_rules_that_leave_room(seed):
    case = random_problem(seed, tasks=6)
    free = [replace(one, pinned_start=None) for one in case.tasks]
    groups = [replace(group, findings=40) for group in case.groups]
    of = replace(case, tasks=free, groups=groups, settings=replace(case.settings, plan_for_findings=True))
    assert not check(of, quick(of, iterations=10).schedule)


def test_findings_that_are_listed_as_planned_work_are_pointed_out():
    look = task("look", 600, description="Inspect, and record each finding")
    crack = task("crack", 90, description="FINDING (NRC) cracked cover")
    assert "on top of 1 task of 1.5 man-hours described as findings" in about_reserve(with_reserve(look, crack))[-1]
    assert "on top" not in about_reserve(with_reserve(look, replace(crack, found_in="look")))[-1]


def test_the_reserve_of_a_group_without_crews_goes_to_those_who_do_its_work():
    groups = [Group(name="G", crews=0), Group(name="H")]
    of = with_reserve(task("a", 120, or_groups=(("H", None),)), groups=groups)
    assert sizes(of) == {"Reserve A G 1": 60} and quick(of).schedule.slots["Reserve A G 1"].group == "H"
    left = with_reserve(task("a", actual_start=0, actual_end=60), task("b", group="H"), groups=groups)
    assert sizes(left) == {"Reserve A H 1": 30} and not check(left, quick(left).schedule)
    on_shift = with_reserve(task("a"), groups=groups, shifts=[replace(DAY_SHIFT, crews=1)])
    assert sizes(on_shift) == {"Reserve A G 1": 30}


def note_on_first_shift(of, schedule):
    work = ShiftWork(of, schedule)
    (shift,) = work.during(work.current_shift(), "G")
    return " ".join(ReserveOnShift(of, schedule).note(shift))


def test_a_shift_is_told_of_its_reserve_and_of_the_cards_that_are_ready_meanwhile():
    later = [
        task("ready", aircraft="B"),
        task("linked", aircraft="B", after=("ready",)),
        task("no part", aircraft="B", not_before=DAY),
        task("power on", aircraft="B", requires=(("Power", "on"),)),
    ]
    wiring = task("wiring", 480, aircraft="B", group="H", requires=(("Power", "off"),))
    of = with_reserve(task("look", 240), wiring, *later, percent=100, shifts=[DAY_SHIFT], parallel=True)
    first = Roster(of).staffable(wiring, Slot(0, DAY))[0][0]
    starts = {one.id: first + DAY + 60 * place for place, one in enumerate(later)}
    schedule = plan(of, look=first, wiring=first, **starts, **{"Reserve A G 1": first + 240})
    assert not check(of, schedule)
    note = note_on_first_shift(of, schedule)
    assert note.startswith("4 man-hours are held") and note.endswith("later: ready.")
    assert about_reserve_today(of, schedule).startswith("4 man-hours")

    lapsed = Recorder(of, schedule, first + 300).recorded({})
    assert note_on_first_shift(lapsed, carried_over(of, lapsed, schedule)).startswith("Ready for a free crew")
    off = edits.with_settings(of, plan_for_findings=False)
    assert not note_on_first_shift(off, carried_over(of, off, schedule))


def test_reserve_that_comes_late_or_holds_up_no_closing_up_is_pointed_out():
    inspected = edits.with_tasks(CHECK, [replace(CHECK.task_by_id["look"], actual_start=0, actual_end=1380)])
    assert "use No more findings" in about_reserve(inspected)[-1] and len(about_reserve(CHECK)) == 2
    assert "for want of phases" in about_reserve(with_reserve(task("a")))[-1]
