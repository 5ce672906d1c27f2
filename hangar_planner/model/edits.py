"""Changes to a problem. Each returns a new one, and keeps links and names consistent."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import count
from typing import Any, TypeVar

from hangar_planner.model.circles import circle_words
from hangar_planner.model.links import with_links
from hangar_planner.model.problem import DAY, Link, Person, Problem, Row, Task
from hangar_planner.model.progress import NO_PROGRESS, man_hours_of
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import listing, minutes_past_midnight

_Row = TypeVar("_Row", bound=Row)
TASK_MOMENTS = ("not_before", "pinned_start", "actual_start", "actual_end", "hold_until")
_MOMENTS = {
    "tasks": TASK_MOMENTS,
    "aircraft": ("arrival", "due"),
    "absences": ("start", "end"),
    "overtime": ("start", "end"),
}
_Names = Mapping[str, str | None]


def _alone(name: str | None, names: _Names) -> str | None:
    return name and names.get(name, name)


def _in_list(listed: Iterable[str], names: _Names) -> tuple[str, ...]:
    """One whose new name is None is left out."""
    return tuple(filter(None, (names.get(name, name) for name in listed)))


def _in_pairs(pairs: Iterable[tuple[str, object]], names: _Names) -> tuple[object, ...]:
    return tuple((names.get(name, name), value) for name, value in pairs)


def _in_links(links: Iterable[Link], names: _Names) -> tuple[Link, ...]:
    """One from a task whose new id is None is left out."""
    return tuple(replace(link, earlier=name) for link in links if (name := _alone(link.earlier, names)))


def _in_days(days: Iterable[tuple[int, str]], names: _Names) -> tuple[object, ...]:
    return tuple((day, names.get(code, code)) for day, code in days)


_MENTIONS: dict[str, dict[str, dict[str, Callable[[Any, _Names], object]]]] = {
    "tasks": {
        "tasks": {"id": _alone, "after": _in_list, "links": _in_links, "found_in": _alone, "independent_of": _in_list}
    },
    "aircraft": {"aircraft": {"name": _alone}, "tasks": {"aircraft": _alone}},
    "groups": {
        "groups": {"name": _alone},
        "aircraft": {"passed_reserve": _in_pairs},
        "tasks": {"group": _alone, "also_needs": _in_pairs, "or_groups": _in_pairs},
        "shifts": {"group": _alone},
        "absences": {"group": _alone},
        "overtime": {"group": _alone},
        "people": {"groups": _in_list},
    },
    "zones": {"zones": {"name": _alone}, "tasks": {"zone": _alone}},
    "bays": {"bays": {"name": _alone}, "aircraft": {"bay": _alone}},
    "people": {
        "people": {"name": _alone},
        "tasks": {"pinned_people": _in_list},
        "roster": {"person": _alone},
        "absences": {"person": _alone},
        "overtime": {"person": _alone},
    },
    "shift_codes": {"shift_codes": {"name": _alone}, "people": {"pattern": _in_list}, "roster": {"days": _in_days}},
}
"""For each kind of name: the tables and fields that hold such names, and how each holds them."""


class EditError(ValueError):
    """The change cannot be made; the message is for the planner."""


def refuse_reserve(tasks: Iterable[Task]) -> None:
    """Raises EditError if any of them is reserve, which a problem makes afresh and so keeps no change to."""
    if any(task.is_reserve for task in tasks):
        raise EditError(
            "Reserve only holds room for findings, so it cannot be edited, pinned, linked or recorded. "
            "Enter findings to use it up, or use Plan > Plan for findings."
        )


def with_tasks(problem: Problem, tasks: Iterable[Task]) -> Problem:
    """Tasks with a known id take its place; the others are added."""
    return replace(problem, tasks=tuple((dict(problem.task_by_id) | {task.id: task for task in tasks}).values()))


def without_tasks(problem: Problem, ids: Collection[str]) -> Problem:
    gone = dict.fromkeys(ids)
    return replace(problem, tasks=tuple(relinked(task, gone) for task in problem.tasks if task.id not in gone))


def relinked(task: Task, names: Mapping[str, str | None]) -> Task:
    """With the tasks that it names under their new ids. None removes a link, and other ids stay."""
    if not any(other in names for other in (*task.follows, *task.independent_of)):
        return task
    return replace(
        task,
        after=_in_list(task.after, names),
        links=_in_links(task.links, names),
        found_in=_alone(task.found_in, names),
        independent_of=_in_list(task.independent_of, names),
    )


def without_people(problem: Problem, names: Collection[str]) -> Problem:
    """Their roster, absences, overtime and pins go with them."""
    gone = dict.fromkeys(names)
    unpinned = (
        replace(task, pinned_people=_in_list(task.pinned_people, gone))
        for task in problem.tasks
        if any(name in gone for name in task.pinned_people)
    )
    return replace(
        with_tasks(problem, unpinned),
        people=tuple(person for person in problem.people if person.name not in gone),
        roster=tuple(row for row in problem.roster if row.person not in gone),
        absences=tuple(row for row in problem.absences if row.person not in gone),
        overtime=tuple(row for row in problem.overtime if row.person not in gone),
    )


def without_groups(problem: Problem, names: Collection[str]) -> Problem:
    """Their moves and calendars go with them, and they leave Or group and the people's lists.

    Raises EditError while a task needs one of them, or a person has no other.
    """
    gone = dict.fromkeys(names)
    busy = [t.id for t in problem.tasks if t.group in gone or any(group in gone for group, _ in t.also_needs)]
    if busy:
        raise EditError(f"Tasks still need it: {listing(busy)}. Move or delete them first.")
    if members := [person.name for person in problem.people if person.groups and not _in_list(person.groups, gone)]:
        raise EditError(f"It is the only group of {listing(members)}. Give them another, or remove them first.")
    with_fewer_choices = (
        replace(task, or_groups=tuple(choice for choice in task.or_groups if choice[0] not in gone))
        for task in problem.tasks
        if any(group in gone for group, _ in task.or_groups)
    )

    def kept(rows: Iterable[Any]) -> tuple[Any, ...]:
        """A person's own absence or overtime holds whatever group it names."""
        own = (replace(row, group=None) if row.person and row.group in gone else row for row in rows)
        return tuple(row for row in own if row.group not in gone)

    return replace(
        with_tasks(problem, with_fewer_choices),
        groups=tuple(group for group in problem.groups if group.name not in gone),
        moves={pair: minutes for pair, minutes in problem.moves.items() if gone.keys().isdisjoint(pair)},
        shifts=tuple(shift for shift in problem.shifts if shift.group not in gone),
        absences=kept(problem.absences),
        overtime=kept(problem.overtime),
        people=tuple(replace(person, groups=_in_list(person.groups, gone)) for person in problem.people),
    )


def without_shift_codes(problem: Problem, names: Collection[str]) -> Problem:
    """Raises EditError while a pattern or the roster has one of them, as those days would silently become days off."""
    users = [person.name for person in problem.people if any(code in names for code in person.pattern)]
    users += [row.person for row in problem.roster if any(code in names for _, code in row.days)]
    if users:
        raise EditError(f"It is still in the pattern or the roster of {listing(dict.fromkeys(users))}.")
    return replace(problem, shift_codes=tuple(code for code in problem.shift_codes if code.name not in names))


def with_aircraft(problem: Problem, name: str, **changes: Any) -> Problem:
    return replace(problem, aircraft=tuple(replace(a, **changes) if a.name == name else a for a in problem.aircraft))


def with_settings(problem: Problem, **changes: Any) -> Problem:
    return replace(problem, settings=replace(problem.settings, **changes))


def free_names(taken: Collection[str], stem: str, first: int = 1) -> Iterator[str]:
    return (name for number in count(first) if (name := f"{stem}{number}") not in taken)


def as_new_work(task: Task, **changes: Any) -> Task:
    return replace(task, pinned_start=None, pinned_people=(), row=None, **NO_PROGRESS, **changes)


def duplicates(problem: Problem, ids: Iterable[str]) -> list[Task]:
    """Links among the originals become links among the copies."""
    names = {name: next(free_names(problem.task_by_id, f"{name}-", 2)) for name in ids}
    originals = (problem.task_by_id[name] for name in names)
    return [as_new_work(relinked(task, names), id=names[task.id]) for task in originals]


def lasting(task: Task, minutes: int, crews: int) -> Task:
    """The task with this much working time. Shared work stays in man-hours."""
    if task.duration is not None:
        return replace(task, duration=minutes)
    return replace(task, man_hours=man_hours_of(minutes, crews))


def recorded_part(problem: Problem, schedule: Schedule | None) -> Schedule | None:
    """For a search that ignores the plan: the crews, people and bays of the work that has started or is done."""
    recorded = [task for task in problem.tasks if task.is_recorded and schedule and task.id in schedule.slots]
    if schedule is None or not recorded:
        return None
    bays = {task.aircraft: schedule.bays[task.aircraft] for task in recorded if task.aircraft in schedule.bays}
    return Schedule({task.id: schedule.slots[task.id] for task in recorded}, bays)


def with_link(problem: Problem, link: Link, later: str) -> Problem:
    """Beside any other link between the two tasks. Raises EditError if it would close a circle."""
    refuse_reserve(problem.task_by_id[name] for name in (link.earlier, later))
    if link.earlier == later or later in leaders_of(problem, link.earlier):
        raise EditError(circle_words(problem, link.earlier, later))
    task = problem.task_by_id[later]
    return with_tasks(problem, [with_links(task, dict.fromkeys((*task.written_links, link)))])


def linked(problem: Problem, earlier: str, later: str) -> Problem:
    """With a plain link."""
    return with_link(problem, Link(earlier), later)


def without_link(problem: Problem, link: Link, later: str) -> Problem:
    """Other links between the two tasks stay. One that only Found in makes goes with that."""
    task = problem.task_by_id[later]
    if link not in task.written_links and link == Link(task.found_in or ""):
        return with_tasks(problem, [replace(task, found_in=None)])
    return with_tasks(problem, [with_links(task, (other for other in task.written_links if other != link))])


def leaders_of(problem: Problem, name: str) -> set[str]:
    """All tasks that this one follows, directly or not, by links of any type, steps and phases."""
    rungs: dict[object, list[tuple[float, str]]] = {}

    def ladders(task: Task) -> list[tuple[object, float]]:
        both = (((task.aircraft, task.group), task.step), (task.aircraft, problem.order_rank(task)))
        return [(ladder, rung) for ladder, rung in both if rung is not None]

    for task in problem.tasks:
        for ladder, rung in ladders(task):
            rungs.setdefault(ladder, []).append((rung, task.id))
    for members in rungs.values():
        members.sort(reverse=True)
    found: set[str] = set()
    waiting = [name]
    while waiting:
        task = problem.task_by_id[waiting.pop()]
        before = list(task.follows)
        for ladder, rung in ladders(task):
            while rungs[ladder] and rungs[ladder][-1][0] < rung:
                before.append(rungs[ladder].pop()[1])
        waiting += [other for other in before if other not in found]
        found.update(before)
    return found


def renamed(problem: Problem, kind: str, names: Mapping[str, str]) -> Problem:
    """Renames tasks, aircraft, groups, zones, bays, people or shift codes everywhere in the problem.

    `kind` is the problem's field for them. A row that names none of them stays the very same row.
    """

    def follow(row: Any, mentions: Mapping[str, Callable[[Any, _Names], object]]) -> Any:
        changes = {field: rename(getattr(row, field), names) for field, rename in mentions.items()}
        return row if all(getattr(row, field) == value for field, value in changes.items()) else replace(row, **changes)

    changes: dict[str, Any] = {
        table: tuple(follow(row, mentions) for row in getattr(problem, table))
        for table, mentions in _MENTIONS[kind].items()
    }
    if kind == "groups":
        changes["moves"] = {(names.get(a, a), names.get(b, b)): minutes for (a, b), minutes in problem.moves.items()}
    return replace(problem, **changes)


def renamed_in_plan(schedule: Schedule, *, groups: Mapping[str, str], people: Mapping[str, str]) -> Schedule:
    """With these groups and people under their new names, in the groups chosen and in the pieces."""
    if not groups and not people:
        return schedule

    def follow(slot: Slot) -> Slot:
        pieces = (
            piece._replace(group=groups.get(piece.group, piece.group), people=_in_list(piece.people, people))
            for piece in slot.pieces
        )
        changed = slot.with_details(group=_alone(slot.group, groups), pieces=pieces)
        return slot if changed == slot else changed

    return Schedule({name: follow(slot) for name, slot in schedule.slots.items()}, schedule.bays)


def following_renames(old: Problem, new: Problem, schedule: Schedule) -> Schedule:
    """The old problem's plan in the new one's names. A group or person whose name alone is new is still in its row."""

    def new_names(table: str) -> dict[str, str]:
        before = [row.name for row in getattr(old, table)]
        after = [row.name for row in getattr(new, table)]
        if len(before) != len(after):
            return {}
        in_both = set(before) & set(after)
        return {was: now for was, now in zip(before, after, strict=True) if in_both.isdisjoint((was, now))}

    return renamed_in_plan(schedule, groups=new_names("groups"), people=new_names("people"))


def shifted(row: _Row, moments: Iterable[str], minutes: int) -> _Row:
    changes = {name: getattr(row, name) + minutes for name in moments if getattr(row, name) is not None}
    if isinstance(row, Task) and row.bookings:
        changes["bookings"] = tuple((minute + minutes, hours) for minute, hours in row.bookings)
    return replace(row, **changes) if changes and minutes else row


def offset_between(old: datetime | None, new: datetime | None) -> int:
    """What a minute counted from the old start gains when it is counted from the new. Nothing without both."""
    return (old - new) // timedelta(minutes=1) if old and new else 0


def counted_from(problem: Problem, start: datetime | None) -> Problem:
    """The same dates, counted from another start. A plan without dates keeps its minutes, and its roster its days."""
    old = problem.settings.start
    minutes = offset_between(old, start)
    changes: dict[str, Any] = {
        field: tuple(shifted(row, names, minutes) for row in getattr(problem, field))
        for field, names in _MOMENTS.items()
    }
    settings = replace(shifted(problem.settings, ("now", "frozen_until"), minutes), start=start)
    old_midnight, new_midnight = -minutes_past_midnight(problem.settings), -minutes_past_midnight(settings)
    for_days = minutes if old and start else new_midnight - old_midnight
    if for_days:
        changes["roster"] = tuple(
            replace(row, days=tuple((day + for_days, code) for day, code in row.days)) for row in problem.roster
        )
        days_moved = (old_midnight + for_days - new_midnight) // DAY
        people = (_keeping_pattern(person, old_midnight, days_moved) for person in problem.people)
        changes["people"] = tuple(shifted(person, ["pattern_start"], for_days) for person in people)
    return replace(problem, settings=settings, **changes)


def _keeping_pattern(person: Person, first_midnight: int, days_moved: int) -> Person:
    """A pattern that counts from the plan's first day is given that day, where it would else move with the start."""
    if person.pattern_start is None and person.pattern and days_moved % len(person.pattern):
        return replace(person, pattern_start=first_midnight)
    return person
