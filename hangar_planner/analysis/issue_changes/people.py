"""What is different about who works on a task, about its pieces, and about the roster."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from hangar_planner.analysis.issue_changes.change import Change, Kind, Plans, Remark, Stint
from hangar_planner.model import wording
from hangar_planner.model.pieces import between, coming_and_going, own_crews, parts_of, people_of
from hangar_planner.model.problem import DAY, DAY_OFF, Person, Problem, RosterRow, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Slot
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import count, listing

_MOST_CODES_TOLD = 8


def piece_changes(plans: Plans, was: Task, task: Task, old: Slot | None, new: Slot | None) -> Iterator[Remark]:
    """Of a task that is done, it no longer matters to the floor."""
    if old is None or new is None or old.pieces == new.pieces or task.actual_end is not None:
        return
    coming, going = coming_and_going(old.pieces, new.pieces)
    if coming and going:
        yield Kind.PEOPLE, f"{listing(coming)} instead of {listing(going)}"
    elif coming and (taking_over := _taking_over(plans, new, coming)):
        yield Kind.PEOPLE, taking_over
    elif coming:
        yield Kind.PEOPLE, f"Now {'also ' if people_of(old.pieces) else ''}with {listing(coming)}"
    elif going:
        staying = people_of(new.pieces)
        yield Kind.PEOPLE, f"No longer with {listing(going)}" + (f", only with {listing(staying)}" if staying else "")
    if task.hold_until != was.hold_until:  # the hold is told, and explains the break
        return
    may_split = plans.new.may_split(task) or plans.old.may_split(was)
    if not may_split and task.id not in plans.divided_differently:
        return
    old_parts, parts = parts_of(plans.old_roster.pieces(was, old)), parts_of(plans.new_roster.pieces(task, new))
    if len(parts) == 1 and len(old_parts) > 1:
        yield Kind.PIECES, f"In one piece instead of {len(old_parts)}"
    elif len(parts) != len(old_parts) or task.id in plans.divided_differently:
        instead = f" instead of {len(old_parts)}" if len(parts) != len(old_parts) else ""
        yield Kind.PIECES, f"Now in {count(len(parts), 'piece')}{instead}"


def _taking_over(plans: Plans, slot: Slot, coming: list[str]) -> str | None:
    """If these people come to the task together, and in place of all who were on it."""
    for before, part in pairwise(parts_of(slot.pieces)):
        if set(part.people) == set(coming) and set(coming).isdisjoint(before.people) and before.people:
            verb = "takes" if len(coming) == 1 else "take"
            return f"{listing(coming)} {verb} over from {listing(before.people)} on {plans.moment(part.start)}"
    return None


def stints(plans: Plans, roster: Roster, task: Task, slot: Slot) -> tuple[Stint, ...]:
    """From Now on."""
    chosen = task.done_by(slot.group)
    return tuple(
        Stint(part.start, part.end, listing(sorted(part.people)) or count(own_crews(chosen, part), "crew"))
        for part in parts_of(between(roster.pieces(task, slot), plans.now, slot.end))
    )


def roster_changes(plans: Plans) -> Iterator[Change]:
    """One for each run of days on which a person has the same new shift. A new pattern is told with the person."""
    if plans.old.roster == plans.new.roster:
        return
    before, after = _rows_by_person(plans.old), _rows_by_person(plans.new)
    for person in plans.new.people:
        was, old_rows, new_rows = plans.old.person_by_name.get(person.name), before[person.name], after[person.name]
        if was is None or old_rows == new_rows:
            continue
        if not person.pattern and bool(old_rows) != bool(new_rows):
            follows = "the roster, where an empty day is a day off" if new_rows else "their group's shifts"
            yield Change(remarks=((Kind.DUTY, f"{person.name} now works by {follows}"),), groups=person.groups)
        yield from _changed_days(plans, was, person, [*old_rows, *new_rows])


def _rows_by_person(problem: Problem) -> dict[str, list[RosterRow]]:
    rows = defaultdict(list)
    for row in problem.roster:
        rows[row.person].append(row)
    return rows


def _changed_days(plans: Plans, was: Person, person: Person, rows: Sequence[RosterRow]) -> Iterator[Change]:
    old, new = plans.old_roster.attendance, plans.new_roster.attendance
    entered = sorted({new.day_of(day) for row in rows for day, _ in row.days})
    changed = [day for day in entered if old.code(was, day) != new.code(person, day)]
    for (_, code), run in groupby(enumerate(changed), lambda pair: (pair[1] - pair[0], new.code(person, pair[1]))):
        days = [day for _, day in run]
        when = f"on {wording.day(plans.new.settings, new.midnight(days[0]))}"
        if len(days) > 1:
            when = f"from {when.removeprefix('on ')} to {wording.day(plans.new.settings, new.midnight(days[-1]))}"
        former = [old.code(was, day) for day in days]
        sentence = f"{person.name} {_new_duty(plans.new, code)} {when}, instead of {_former_duty(former)}"
        periods = [_shift(plans.old, old.code(was, day), new.midnight(day)) for day in days]
        periods += [_shift(plans.new, code, new.midnight(day)) for day in days]
        whole = (new.midnight(days[0]), new.midnight(days[-1] + 1))
        yield Change(
            remarks=((Kind.DUTY, sentence),), groups=person.groups, periods=tuple(filter(None, periods)) or (whole,)
        )


def _shift(problem: Problem, code: str | None, midnight: int) -> Stretch | None:
    hours = problem.hours_of(code or DAY_OFF)
    return hours and (midnight + hours[0], midnight + hours[1])


def _new_duty(problem: Problem, code: str | None) -> str:
    if code is None:
        return "works their group's shifts"
    hours = problem.hours_of(code)
    if hours is None:
        return "is off" if code == DAY_OFF else f"is off ({code})"
    times = " to ".join(wording.STYLE.clock(minute % DAY) for minute in hours)
    is_listed = any(known.name == code for known in problem.shift_codes)
    return f"works {code} ({times})" if is_listed else f"works {times}"


def _former_duty(codes: Sequence[str | None]) -> str:
    if None in codes:
        return "their group's shifts"
    if set(codes) == {DAY_OFF}:
        return "a day off" if len(codes) == 1 else "days off"
    if len(set(codes)) == 1:
        return str(codes[0])
    return " ".join(map(str, codes[:_MOST_CODES_TOLD])) + (" …" if len(codes) > _MOST_CODES_TOLD else "")
