"""Links with a type and a lag in progress, findings, merging, the changes since an issue, and Why."""

import random
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest

from hangar_planner import Link, Piece, Schedule, Slot, check, replan
from hangar_planner.analysis.issue_changes import changes_since
from hangar_planner.analysis.why.explainer import Explainer
from hangar_planner.model import edits, facts, merging, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.findings import FindingCard, with_finding
from hangar_planner.model.links import TYPE_NAMES
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.progress import Status, status, why_not_done
from hangar_planner.model.project import Project
from hangar_planner.model.recording import LIFTED, Entry, Recorder
from hangar_planner.model.shift_work import remarks
from tests.helpers import DAY_SHIFT, plan, problem, quick, task

NOT_STARTED = Entry(status=Status.NOT_STARTED)


def pair(*links, first=None, **more):
    """a takes two hours, and b, of another group, one."""
    return problem(task("a", 2 * HOUR, **first or {}), task("b", group="H", links=links), parallel=True, **more)


def with_left(hours):
    return Entry.with_left(Decimal(hours))


@pytest.mark.parametrize(
    ("link", "start", "entry", "expected"),
    [
        (Link("a", "SS"), 0, with_left(1), Status.DONE),
        (Link("a", "SS"), 0, NOT_STARTED, Status.NOT_STARTED),
        (Link("a", "SS", HOUR), HOUR, Entry(status=Status.STARTED, start=210), Status.NOT_STARTED),
        (Link("a", "FS", 30), 150, with_left(1), Status.NOT_STARTED),
        (Link("a", "FS", 30), 150, Entry(status=Status.DONE, end=230), Status.NOT_STARTED),
        (Link("a", "FS", -HOUR), HOUR, with_left("0.5"), Status.DONE),
        (Link("a", "FS", -HOUR), HOUR, with_left(2), Status.NOT_STARTED),
        (Link("a", "FF"), HOUR, with_left(1), Status.STARTED),
        (Link("a", "FF"), HOUR, Entry(), Status.DONE),
        (Link("a", "SF", HOUR), 0, with_left(1), Status.DONE),
        (Link("a", "SF", HOUR), 0, NOT_STARTED, Status.STARTED),
    ],
)
def test_a_task_goes_as_planned_as_far_as_its_link_is_met(link, start, entry, expected):
    case = pair(link)
    schedule = plan(case, a=0, b=start)
    assert not check(case, schedule)
    outcome = Recorder(case, schedule, 4 * HOUR).outcome({"a": entry})
    assert status(outcome.tasks["b"], 4 * HOUR) is expected
    assert outcome.waits_for == ({} if expected is Status.DONE else {"b": "a"})


def test_a_wait_passes_to_tasks_that_start_before_the_one_that_they_follow():
    case = problem(
        task("first"),
        task("short", after=("first",)),
        task("long", 2 * HOUR, group="H", links=(Link("short", "FF"),)),
        task("last", group="H", after=("long",)),
        parallel=True,
    )
    recorder = Recorder(case, plan(case, first=0, long=0, short=HOUR, last=2 * HOUR), 4 * HOUR)
    outcome = recorder.outcome({"first": with_left(1)})
    assert outcome.waits_for == {"short": "first", "long": "short", "last": "long"}
    assert outcome.tasks["long"].remaining_man_hours == Decimal("0.2")
    overruled = recorder.outcome({"first": with_left(1), "long": Entry(status=Status.DONE)})
    assert overruled.waits_for == {"short": "first"}


@pytest.mark.parametrize(
    ("link", "has_begun", "is_doubted"),
    [
        (Link("a", "SS"), False, False),
        (Link("a", "FS", 5), False, True),
        (Link("a", "FS", -5), False, False),
        (Link("a", "FS", 5), True, False),
        (Link("a", "FF"), True, True),
    ],
)
def test_marking_a_task_done_is_doubted_only_for_a_link_that_it_would_break(link, has_begun, is_doubted):
    case = pair(link, first={"actual_start": 0})
    later = replace(case.tasks[1], actual_start=0 if has_begun else None)
    assert bool(why_not_done(edits.with_tasks(case, [later]), [later])) == is_doubted


def found(case):
    return with_finding(case, None, FindingCard(found_in="a", man_hours=Decimal(1), id="f"))


def test_a_finding_holds_back_what_waits_for_the_end_of_the_task_that_found_it():
    assert found(pair(Link("a", "SS"))).task_by_id["b"].follows == ("a",)
    links = (Link("a", "SS"), Link("a", "FF", 30))
    assert found(pair(*links)).task_by_id["b"].links == (*links, Link("f", "FF", 30))


def test_the_link_to_a_finding_reaches_other_scenarios_and_outlasts_an_update():
    case = pair(Link("a", "FS", 30))
    wanted = found(case).task_by_id["b"]
    assert facts.carried(case, found(case), case).task_by_id["b"] == wanted
    assert merging.updated(found(case), case).task_by_id["b"] == wanted


def test_copies_and_added_packages_link_among_themselves():
    case = pair(Link("a", "SS", 30))
    assert what_if.copied_aircraft(case, "A", "B", 0, None).task_by_id["B b"].links == (Link("B a", "SS", 30),)
    package = edits.renamed(case, "aircraft", {"A": "B"})
    assert merging.with_package(case, package).task_by_id["B b"].links == (Link("B a", "SS", 30),)


def test_the_floor_is_told_of_a_link_to_the_end():
    case = pair(Link("a", "SS"), Link("a", "FF"))
    assert remarks(case, case.tasks[1], "H") == ["may end once a ends, not sooner"]
    case = pair(Link("a", "FF", HOUR), first={"wait_after": 8 * HOUR})
    assert remarks(case, case.tasks[1], "H") == ["may end 1 h after a's wait of 8 h is over, not sooner"]


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (
            Link("a", "FS", -2 * HOUR),
            "2 h before a's wait of 8 h is over, not sooner. That is at Mon 1 Mar 08:00.",
        ),
        (Link("a", "SS", HOUR), "1 h after a starts, not sooner. That is at Mon 1 Mar 01:00."),
    ],
)
def test_a_conflict_counts_a_lag_from_where_the_rule_does(link, words):
    case = pair(link, first={"wait_after": 8 * HOUR})
    assert str(check(case, plan(case, a=0, b=0))[0]).endswith(words)


@pytest.mark.parametrize("now", [90, 4 * HOUR])
def test_started_work_is_held_so_that_it_ends_no_sooner_than_its_link_allows(now):
    case = edits.with_tasks(pair(), [task("b", 2 * HOUR, group="H", links=(Link("a", "FF", HOUR),))])
    schedule = plan(case, a=0, b=HOUR)
    recorder = Recorder(case, schedule, now)
    assert recorder.outcome({}).tasks["b"].hold_until is None
    assert recorder.outcome({"a": with_left(3)}).waits_for == {"b": "a"}
    recorded = recorder.recorded({"a": with_left(3)})
    slots = carried_over(case, recorded, schedule).slots
    assert (slots["a"].end, slots["b"].end) == (now + 3 * HOUR, now + 4 * HOUR)
    overruled = recorder.outcome({"a": with_left(3), "b": replace(with_left(1), hold_until=LIFTED)})
    assert overruled.tasks["b"].hold_until is None


def test_a_refused_link_names_the_way_round():
    case = problem(task("a"), task("b", links=(Link("a", "SS"),)), task("c", after=("b",)))
    with pytest.raises(edits.EditError, match=r"c already has to follow a \(a → b → c\), so"):
        edits.linked(case, "c", "a")
    with pytest.raises(edits.EditError, match="b already has to follow a by way of a step or a phase, so"):
        edits.linked(problem(task("a", step=1), task("b", step=2)), "b", "a")


@pytest.mark.parametrize(
    ("was", "now", "text"),
    [
        ((), (Link("a", "SS"),), "Now waits to start once a starts."),
        ((Link("a", "FF"),), (), "No longer waits to end once a ends."),
        ((Link("a"),), (Link("a", "SS", 30),), "May now start 30 min after a starts, instead of start once a ends."),
    ],
)
def test_a_changed_link_is_told_after_an_issue(was, now, text):
    schedule = plan(pair(), a=0, b=2 * HOUR)
    issue = Project.of(pair(*was), schedule).issued(datetime(2027, 3, 1)).issues.last
    assert [change.text for change in changes_since(issue, pair(*now), schedule)] == [text]


@pytest.mark.parametrize(
    ("links", "start", "sentence"),
    [
        ([Link("a", "SS", 30)], 30, "It may start 30 min after a starts."),
        ([Link("a", "FS", -HOUR)], HOUR, "It may start 1 h before a ends."),
        ([Link("a", "SS"), Link("a", "FF", 30)], 90, "It may end 30 min after a ends."),
        ([Link("a", "SF", 2 * HOUR)], HOUR, "It may end 2 h after a starts."),
        ([Link("a"), Link("a", "SS", 30)], 2 * HOUR, "It follows a."),
    ],
)
@pytest.mark.parametrize("can_split", [False, True])
def test_why_names_the_link_that_holds(links, start, sentence, can_split):
    case = pair(*links, can_split=can_split)
    answer = Explainer(case, plan(case, a=0, b=start)).task("b")
    assert [stage.task for stage in answer.chain.stages] == ["a", "b"]
    assert answer.notes == (sentence,)


def test_why_counts_a_working_lag_and_a_wait():
    case = pair(Link("a", "FS", 7 * HOUR, working=True), first={"wait_after": HOUR}, shifts=[DAY_SHIFT])
    answer = Explainer(case, plan(case, a=8 * HOUR, b=DAY + 10 * HOUR)).task("b")
    assert answer.notes[0].startswith(
        "It may start 7 h of working time after a ends, counting that task's wait of 1 h."
    )
    assert {("Waiting for curing", HOUR), ("Waiting for the lag of a link", 23 * HOUR)} < set(answer.parts)


def test_why_finds_an_end_that_is_held_in_the_night():
    case = pair(Link("a", "FF", 10 * HOUR), shifts=[DAY_SHIFT], can_split=True)
    pieces = [Piece("H", 15 * HOUR + 1, 16 * HOUR, 1), Piece("H", DAY + 8 * HOUR, DAY + 8 * HOUR + 1, 1)]
    held = Slot(pieces[0].start, pieces[1].end, 1).with_details(pieces=pieces)
    schedule = Schedule({"a": Slot(8 * HOUR, 10 * HOUR, 1), "b": held})
    assert not check(case, schedule)
    answer = Explainer(case, schedule).task("b")
    assert "It may end 10 h after a ends." in answer.notes[0] and "Nothing holds" not in answer.as_text()


def test_a_link_with_room_to_spare_is_no_reason():
    case = pair(Link("a", "FF"))
    assert "could start on Mon 1 Mar 01:00" in Explainer(case, plan(case, a=0, b=3 * HOUR)).task("b").notes[0]


def linked_at_random(seed):
    chance = random.Random(seed)

    def link(before):
        lag = chance.choice([0, 0, 45, -30, 9 * HOUR])
        return Link(f"t{chance.randrange(before)}", chance.choice(list(TYPE_NAMES)), lag, chance.random() < 0.3)

    tasks = [
        task(
            f"t{k}",
            chance.choice([0, 30, 90, 5 * HOUR]),
            group=chance.choice("GHI"),
            links=tuple(link(k) for _ in range(min(k, 2))),
            wait_after=chance.choice([0, 0, 20]),
            can_pause=chance.random() < 0.8,
        )
        for k in range(8)
    ]
    return problem(*tasks, shifts=[DAY_SHIFT], parallel=True, can_split=seed % 3 == 0)


@pytest.mark.parametrize("seed", range(6))
def test_a_solved_plan_is_explained_recorded_and_mended(seed):
    case = linked_at_random(seed)
    schedule = quick(case, iterations=20).schedule
    explainer = Explainer(case, schedule)
    for one in case.tasks:
        follows = explainer.task(one.id).chain.stages[-1].follows
        assert follows is None or follows.task in one.follows
    for now in (10 * HOUR, DAY + 9 * HOUR):
        recorder = Recorder(case, schedule, now)
        assert not recorder.outcome({}).waits_for
        later = recorder.recorded({"t0": NOT_STARTED})
        mended = replan(later, carried_over(case, later, schedule), iterations=20, workers=1).schedule
        assert not check(later, mended)
