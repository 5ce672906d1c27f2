"""A working week, from opening the project to the shift sheets, by keyboard alone."""

import re
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from hangar_planner import Aircraft, Group, Shift, check
from hangar_planner.files.project_file import save_project
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.project import Project
from tests.gui.planner import ENTER, TAB, Key
from tests.gui.printed import text_of
from tests.helpers import problem, quick, task
from tests.synthetic import MONDAY

ALT = Qt.KeyboardModifier.AltModifier
GROUPS = ("Airframe", "Cabin", "Engines")
SHIFTS = {"early": (6 * HOUR, 14 * HOUR), "late": (14 * HOUR, 22 * HOUR)}
HANGAR = problem(
    *(
        task(
            f"{name}{number:02}",
            man_hours=3 + number % 4,
            aircraft=f"XX-{name}",
            group=GROUPS[number % 3],
            phase="Inspect" if number < 45 else "Repair",
            description="Synthetic card",
        )
        for name in "PQ"
        for number in range(78)
    ),
    aircraft=[Aircraft(name="XX-P", due=7 * DAY), Aircraft(name="XX-Q", due=11 * DAY)],
    groups=[Group(name=name, crews=2) for name in GROUPS],
    shifts=[Shift(start=start, end=end) for start, end in SHIFTS.values()],
    phases=("Inspect", "Repair"),
    parallel=True,
)


def tab_to(user, name):
    for _ in range(12):
        if QApplication.focusWidget().accessibleName() == name:
            return
        user.keys(TAB)
    raise AssertionError(f"Tab does not reach {name}")


def record_progress(user, now):
    """Of the last seven cards that should be done, three are not started, two have 2 h left and two are half done."""
    case, slots = user.document.problem, user.document.schedule.slots
    due = [one.id for one in case.tasks if not one.is_recorded and slots[one.id].end <= now]
    cards = sorted(due, key=slots.get)[-7:]
    assert len(cards) == 7

    def answer(_):
        user.keys((Key.Key_N, ALT), f"{MONDAY + timedelta(minutes=now):%Y-%m-%d %H:%M}")
        for names, keys in ((cards[:2], ["50%", ENTER]), (cards[2:4], ["2", ENTER]), (cards[4:], ["n"])):
            user.keys((Key.Key_F, Qt.KeyboardModifier.ControlModifier), ",".join(names), ENTER, *keys)
        user.keys(ENTER)

    with user.answering(answer):
        user.key("Ctrl+R")
    case = user.document.problem
    tasks = [case.task_by_id[name] for name in cards]
    assert case.settings.now == now and not any(one.actual_end for one in tasks)
    assert [one.done_percent for one in tasks[:2]] == [50] * 2
    assert [one.minutes_left(1) for one in tasks[2:4]] == [2 * HOUR] * 2
    assert not any(one.is_recorded for one in tasks[4:])


def enter_findings(user, day):
    sources = [one for one in user.document.problem.tasks if one.actual_end and one.aircraft == "XX-Q"][-3:]
    sources = sources or [one for one in user.document.problem.tasks if one.actual_end][-3:]
    names = [f"NR{day}{number}" for number in range(3)]

    def answer(window):
        for number, name in enumerate(names):
            user.keys(Key.Key_Home, sources[number % len(sources)].id, TAB, name, TAB, "Crack", TAB, TAB, "3", TAB)
            user.keys(Key.Key_Down)
        user.keys((Key.Key_A, ALT))
        user.qtbot.waitUntil(window.isHidden)

    with user.answering(answer):
        user.key("Ctrl+Shift+F")
    found = [user.document.problem.task_by_id[name] for name in names]
    assert {(one.man_hours, one.phase, one.description) for one in found} == {(3, "Repair", "Crack")}


def report_sick(user, group, now):
    def answer(_):
        user.keys(group[0], ENTER)

    with user.answering(answer):
        user.key("Ctrl+Shift+A")
    absence = user.document.problem.absences[-1]
    assert (absence.group, absence.crews, absence.start, absence.end) == (group, 1, now, now + 8 * HOUR)


def issue_and_print(user, day):
    """Returns the lines of the dialog, and the texts of each page."""
    path, listed = user.picks(user.folder / f"day {day}.pdf"), []

    def issue(dialog):
        listed.extend(entry for entry in dialog.table.entries if not isinstance(entry, str))
        user.keys(f"Day {day}", (Key.Key_P, ALT))
        user.qtbot.waitUntil(dialog.isHidden)

    def save_as_pdf(dialog):
        user.qtbot.waitUntil(lambda: dialog.printout is not None, timeout=30_000)
        user.keys((Key.Key_F, ALT))
        user.qtbot.waitUntil(dialog.isHidden, timeout=30_000)

    with text_of(user.monkeypatch) as pages, user.answering(issue, save_as_pdf):
        user.key("Ctrl+I")
    assert path.read_bytes().startswith(b"%PDF")
    return listed, pages


def clock(minute):
    return f"{minute % DAY // HOUR:02}:{minute % HOUR:02}"


def check_sheets(pages, case, slots, day):
    """Each group and shift has a page with just its open cards, at their times."""
    expected = {}
    for one in case.tasks:
        for shift, hours in SHIFTS.items():
            start, end = max(slots[one.id].start, day * DAY + hours[0]), min(slots[one.id].end, day * DAY + hours[1])
            start = max(start, one.hold_until or 0)
            if start < end:
                expected.setdefault((one.group, shift), set()).add((f"{clock(start)}-{clock(end)}", one.id))
    printed = {}
    for texts in pages:
        if title := re.search(rf"(\w+) · \w+ {day + 1} Mar, (early|late)", texts[1]):
            rows = pairwise(texts)
            printed[title.groups()] = {row for row in rows if re.fullmatch(r"\d\d:\d\d-\d\d:\d\d", row[0])}
    assert printed == expected


def check_changes(listed, pages, issued, case, slots, sick):
    """Just the tasks whose place differs are listed, and those that touch the coming day are on paper."""
    now, old = case.settings.now, issued.schedule.slots
    moved = {name for name in slots if name not in old or slots[name][:3] != old[name][:3]}
    relinked = {one.id for one in issued.problem.tasks if one.after != case.task_by_id[one.id].after}
    assert {line.change.task for line in listed} - {""} == moved | relinked and len(moved) >= 10
    for line in listed:
        if line.change.task in moved:
            slot = slots[line.change.task]
            assert line.group == case.task_by_id[line.change.task].group
            assert clock(slot.start) in line.change.text or clock(slot.end) in line.change.text
    assert [line.group for line in listed if line.change.text.startswith("1 crew away")] == [sick]
    places = [(name, slot) for name in moved for slot in (slots[name], old.get(name)) if slot]
    soon = {name for name, slot in places if slot.start < now + DAY and slot.end > now}
    on_paper = {text for texts in pages if texts[1].startswith("Changes from revision") for text in texts}
    assert soon <= on_paper and on_paper & set(slots) <= soon | relinked


def test_five_mornings(planner):
    user, solving = planner, planner.window.solving
    solving.choose(replace(solving.choice, seconds=0.1, workers=1))
    path = user.folder / "hangar.hangar"
    project = Project.of(HANGAR, quick(HANGAR).schedule).issued(MONDAY)
    save_project(path, project)
    issued_plans = [project.scenario.schedule]
    for day in range(1, 6):
        now, sick = day * DAY + 6 * HOUR, GROUPS[day % 3]
        user.picks(path)
        user.key("Ctrl+O")
        assert user.document.project == project

        record_progress(user, now)
        enter_findings(user, day)
        report_sick(user, sick, now)
        listed, pages = issue_and_print(user, day)

        issued, project = project.issues.last, user.document.project
        case, schedule = project.scenario.problem, project.scenario.schedule
        assert not check(case, schedule) and not user.document.is_modified
        assert all(texts[0].startswith(f"Revision {day + 1}, issued") for texts in pages)
        check_sheets(pages, case, schedule.slots, day)
        check_changes(listed, pages, issued, case, schedule.slots, sick)
        issued_plans.append(schedule)
        user.key("Ctrl+W")
        assert user.document.state.project is None
    assert [project.issues[place].schedule for place in range(6)] == issued_plans
