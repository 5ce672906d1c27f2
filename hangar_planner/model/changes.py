"""What differs between two plans for the same work."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from hangar_planner.model.pieces import between, people_of
from hangar_planner.model.problem import DAY, Problem
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import count, listing, sooner_or_later, span

_FEW = 10
"""So many changed tasks are told by their kind of change, and more by their time."""


@dataclass(frozen=True)
class Changes:
    """What the floor must be told. Tasks and aircraft that are in only one of the plans do not count."""

    moved: tuple[str, ...]
    """Tasks with another start."""
    crews: tuple[str, ...]
    """Tasks with another number of crews, whether they moved or not."""
    bays: tuple[str, ...]
    """Aircraft in another bay."""
    groups: tuple[str, ...] = ()
    """Tasks that another group does, whether they moved or not."""
    people: tuple[str, ...] = ()
    """Tasks that stay with their group and have other people, whether they moved or not."""
    pieces: tuple[str, ...] = ()
    """Tasks with none of those changes, whose work stops, goes on or is handed over at other times."""

    def __bool__(self) -> bool:
        return bool(self.moved or self.crews or self.bays or self.groups or self.people or self.pieces)

    def __str__(self) -> str:
        """'3 tasks moved', or '0 tasks moved, 1 crew size changed and 2 bays changed'."""
        return listing([f"{count(len(self.moved), 'task')} moved", *self.besides_moves()])

    @property
    def tasks(self) -> set[str]:
        """Those with any change."""
        return {*self.moved, *self.crews, *self.groups, *self.people, *self.pieces}

    def besides_moves(self) -> list[str]:
        """A few words on each other kind of change that there is."""
        parts = []
        if self.crews:
            parts.append(f"{count(len(self.crews), 'crew size')} changed")
        if self.bays:
            parts.append(f"{count(len(self.bays), 'bay')} changed")
        if self.groups:
            parts.append(f"{count(len(self.groups), 'task')} went to another group")
        if self.people:
            parts.append(f"{count(len(self.people), 'task')} went to other people")
        if self.pieces:
            parts.append(f"{count(len(self.pieces), 'task')} with other breaks or handovers")
        return parts


def changes_between(before: Schedule, after: Schedule) -> Changes:
    old = before.slots
    groups, people, pieces = [], [], []
    for name, slot in after.slots.items():
        was = old.get(name, slot)
        if was is slot or was == slot:
            continue
        if was.group != slot.group:
            groups.append(name)
        elif _has_other_people(was, slot):
            people.append(name)
        elif (was.start, was.crews) == (slot.start, slot.crews) and _is_divided_differently(was, slot):
            pieces.append(name)
    return Changes(
        moved=after.moved_from(before),
        crews=tuple(name for name, slot in after.slots.items() if name in old and old[name].crews != slot.crews),
        bays=tuple(name for name, bay in after.bays.items() if before.bays.get(name, bay) != bay),
        groups=tuple(groups),
        people=tuple(people),
        pieces=tuple(pieces),
    )


def news_between(problem: Problem, before: Schedule, after: Schedule) -> Changes:
    """As `changes_between`, without recorded work that has only gained pieces to show when it lay idle."""
    changes = changes_between(before, after)

    def is_news(name: str) -> bool:
        task = problem.task_by_id.get(name)
        return (
            task is None or not task.is_recorded or problem.may_split(task) or bool(people_of(after.slots[name].pieces))
        )

    return replace(changes, pieces=tuple(filter(is_news, changes.pieces)))


def changes_ahead(problem: Problem, before: Schedule, after: Schedule) -> str:
    """'3 tasks moved', or for many: '5 tasks change in the next 24 hours, and 90 later'.

    Reserve does not count, as nobody is told of it.
    """
    own = Schedule({task.id: after.slots[task.id] for task in problem.own_tasks if task.id in after.slots}, after.bays)
    changes = news_between(problem, before, own)
    now = problem.settings.now
    if now is None or len(changes.tasks) <= _FEW:
        return str(changes)
    soon = sum(min(before.slots[name].start, own.slots[name].start) < now + DAY for name in changes.tasks)
    later = len(changes.tasks) - soon
    if not soon:
        text = f"{later:,} tasks change, none of them in the next 24 hours"
    else:
        text = f"{count(soon, 'task')} {'changes' if soon == 1 else 'change'} in the next 24 hours"
        text += f", and {later:,} later" if later else ""
    return f"{text}. {count(len(changes.bays), 'bay')} changed" if changes.bays else text


def _has_other_people(was: Slot, slot: Slot) -> bool:
    return set(people_of(was.pieces)) != set(people_of(slot.pieces))


def _is_divided_differently(was: Slot, slot: Slot) -> bool:
    """Until the sooner of the two ends: a task that only takes longer or less long is divided as it was."""
    end = min(was.end, slot.end)

    def division(one: Slot) -> set[object]:
        return {(*piece[:4], frozenset(piece.people)) for piece in between(one.pieces, one.start, end)}

    return division(was) != division(slot)


def moved_releases(before: Mapping[str, int], after: Mapping[str, int], problem: Problem) -> dict[str, str]:
    """'5 h later (3 h late)' for each aircraft whose release differs, against the due dates of `problem`.

    The most late come first, and then those that leave soonest.
    """
    moved = [name for name, end in after.items() if end != before.get(name, end)]
    due = {one.name: one.due for one in problem.aircraft if one.due is not None}
    late = {name: max(0, after[name] - due.get(name, after[name])) for name in moved}
    words = {}
    for name in sorted(moved, key=lambda name: (-late[name], after[name])):
        words[name] = sooner_or_later(after[name] - before[name])
        if late[name]:
            words[name] += f" ({span(late[name])} late)"
    return words
