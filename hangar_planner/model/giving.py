"""Giving one person's piece of a task to somebody else: who can take it, and why the others cannot."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hangar_planner.model.checker.people import workers_of
from hangar_planner.model.pieces import between, parts_of, people_of
from hangar_planner.model.placing import Placement, Placing, open_from
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster, fixed_team
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.model.steps import Stretch, without
from hangar_planner.model.wording import listing, moment


class Seat(NamedTuple):
    """One person's place in one piece."""

    piece: Piece
    person: str


@dataclass(frozen=True)
class Offer:
    """What would come of giving a piece to the `taker`."""

    taker: str
    changes: Mapping[str, Placement] = field(default_factory=dict)
    """The task that is given, and any that go the other way in a swap. Empty if there is an obstacle."""
    obstacle: str = ""
    """Why they cannot take it, in words that follow their name: 'is off duty at Mon 1 Mar 14:00'."""
    busy_with: tuple[str, ...] = ()
    """Their tasks at that time, which must give way."""
    swapped: tuple[str, ...] = ()
    """Their tasks at that time, which go to the person whom they relieve."""


def seats_of(problem: Problem, task: Task, slot: Slot) -> list[Seat]:
    """Those that are not wholly history, in order of time."""
    since = open_from(problem, task, slot)
    return [Seat(piece, person) for piece in slot.pieces if piece.end > since for person in piece.people]


def seat_at(problem: Problem, task: Task, slot: Slot, minute: int, person: str | None) -> Seat | None:
    """That person's seat at this minute, or else their next or their last. None if they have none."""
    own = [seat for seat in seats_of(problem, task, slot) if seat.person == person]
    return next((seat for seat in own if minute < seat.piece.end), own[-1] if own else None)


class Giving:
    """A task that cannot be handed over, or to which the person is pinned, changes hands as a whole."""

    def __init__(self, problem: Problem, slots: Mapping[str, Slot], roster: Roster, placing: Placing) -> None:
        self._problem = problem
        self._slots = slots
        self._roster = roster
        self._placing = placing
        self._during: dict[Stretch, list[str]] = {}

    def offers(self, task: Task, slot: Slot, seat: Seat) -> list[Offer]:
        """To everybody else in the groups that could do it: first the free, then swaps, the busy, and the rest."""
        groups = (seat.piece.group, *self._other_groups(task, slot, seat))
        people = dict.fromkeys(name for group in groups for name in self._problem.members.get(group, ()))
        offers = [self.offer(task, slot, seat, name) for name in people if name != seat.person]
        return sorted(offers, key=lambda one: (bool(one.obstacle), bool(one.busy_with), bool(one.swapped)))

    def offer(self, task: Task, slot: Slot, seat: Seat, taker: str) -> Offer:
        """A taker who is busy swaps with the seat's person, if that person can do all that they had."""
        own_groups = self._problem.person_by_name[taker].groups
        if seat.piece.group not in own_groups:
            other = next((group for group in self._other_groups(task, slot, seat) if group in own_groups), None)
            if other is None:
                return Offer(taker, obstacle=f"is not in {seat.piece.group}")
            return self._offer_with_group(task, slot, other, taker)
        if obstacle := self._obstacle(task, slot, seat, taker):
            return Offer(taker, obstacle=obstacle)
        given = {task.id: self._handed(task, slot, seat, taker)}
        clashes = self._clashes(taker, task.id, given)
        if not clashes:
            return Offer(taker, given)
        names = tuple(dict.fromkeys(name for name, _ in clashes))
        if swap := self._swap(given, clashes, seat.person, taker):
            return Offer(taker, swap, swapped=names)
        return Offer(taker, given, busy_with=names)

    def offer_any_seat(self, task: Task, slot: Slot, piece: Piece, taker: str) -> Offer:
        """Puts the taker into this piece, in place of the first whom they can relieve, until they go off duty.

        Nobody swaps.
        """
        if taker in piece.people:
            return Offer(taker, {task.id: (task, slot)})
        if piece.group not in self._problem.person_by_name[taker].groups or not piece.people:
            return Offer(taker, obstacle=f"is not in {piece.group}")
        leaves = self._first_off_duty(taker, [piece], piece.start)
        if leaves is not None and leaves > piece.start and task.can_hand_over:
            others = [other for other in slot.pieces if other != piece]
            halves = piece._replace(end=leaves), piece._replace(start=leaves)
            slot, piece = slot.with_details(group=slot.group, pieces=[*others, *halves]), halves[0]
        seats = [Seat(piece, person) for person in piece.people if person not in task.pinned_people]
        obstacle = f"cannot relieve {listing(piece.people)}, who must stay on {task.id}"
        for seat in seats:
            if not (obstacle := self._obstacle(task, slot, seat, taker)):
                given = {task.id: self._handed(task, slot, seat, taker)}
                busy_with = dict.fromkeys(name for name, _ in self._clashes(taker, task.id, given))
                return Offer(taker, given, busy_with=tuple(busy_with))
        return Offer(taker, obstacle=obstacle)

    def _other_groups(self, task: Task, slot: Slot, seat: Seat) -> list[str]:
        if task.is_recorded or task.pinned_people or seat.piece.group != (slot.group or task.group):
            return []
        return [group for group in task.group_choices if group != seat.piece.group]

    def _offer_with_group(self, task: Task, slot: Slot, group: str, taker: str) -> Offer:
        """One group does all of a task, so the taker's group is chosen for it, and they begin it."""
        if not self._roster.attendance.at(slot.start) & self._roster.attendance.bit[taker]:
            return Offer(taker, obstacle=f"is off duty at {self._when(slot.start)}")
        task, moved = self._placing.moved(task, slot, 0, group)
        first = next((piece for piece in moved.pieces if piece.group == group), None)
        if first is None or moved.start != slot.start:
            return Offer(taker, obstacle=f"is in {group}, which cannot staff {task.id} then")
        return self.offer_any_seat(task, moved, first, taker)

    def _affected(self, task: Task, slot: Slot, seat: Seat) -> list[Piece]:
        """The pieces that change hands, without what is history."""
        is_whole = not task.can_hand_over or seat.person in task.pinned_people
        pieces = [piece for piece in slot.pieces if seat.person in piece.people] if is_whole else [seat.piece]
        return between(pieces, open_from(self._problem, task, slot), slot.end)

    def _handed(self, task: Task, slot: Slot, seat: Seat, taker: str) -> Placement:
        def relieved(people: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(taker if person == seat.person else person for person in people)

        affected = {(piece.group, piece.end): piece for piece in self._affected(task, slot, seat)}
        pieces = []
        for piece in slot.pieces:
            if (ahead := affected.get((piece.group, piece.end))) is None:
                pieces.append(piece)
            else:
                pieces += [*between([piece], piece.start, ahead.start), ahead._replace(people=relieved(piece.people))]
        if seat.person in task.pinned_people and not task.is_recorded:
            task = replace(task, pinned_people=relieved(task.pinned_people))
        return task, slot.with_details(group=slot.group, pieces=pieces)

    def _obstacle(self, task: Task, slot: Slot, seat: Seat, taker: str) -> str:
        """What would be wrong even if the taker had nothing else to do."""
        affected = self._affected(task, slot, seat)
        if not affected:
            return "cannot take work that is over"
        if task.is_recorded and not task.can_hand_over:
            return f"cannot take over: {task.id} has started, and cannot be handed over"
        if any(taker in people_of(between(slot.pieces, piece.start, piece.end)) for piece in affected):
            return f"is on {task.id} already"
        if (minute := self._first_off_duty(taker, [seat.piece], affected[0].start)) is not None:
            return f"is off duty at {self._when(minute)}"
        changed, given = self._handed(task, slot, seat, taker)
        if licence := self._lacking_licence(changed, given, taker):
            return f"lacks licence {licence}"
        for name in self._problem.independence.get(task.id, ()):
            other = self._problem.task_by_id[name]
            if name in self._slots and taker in workers_of(other, self._slots[name]):
                verb = "works" if other.actual_end is None else "worked"
                return f"{verb} on {name}, and {task.id} must be independent of that"
        if task.can_hand_over and seat.person not in task.pinned_people:
            return ""
        why = f"{seat.person} is pinned to all of {task.id}" if task.can_hand_over else "it cannot be handed over"
        if (minute := self._first_off_duty(taker, affected, affected[0].start)) is not None:
            return f"is off duty at {self._when(minute)}, and {why}"
        could_work = self._roster.staffable(changed.done_by(slot.group), given, fixed_team(changed, given))
        if not self._problem.may_split(task) and without(could_work, self._roster.stretches(changed, given)):
            return f"has other hours than {seat.person}, and {why}"
        return ""

    def _first_off_duty(self, person: str, pieces: list[Piece], since: int) -> int | None:
        attendance = self._roster.attendance
        for piece in pieces:
            for start, _, there in attendance.changes(max(since, piece.start), piece.end):
                if not there & attendance.bit[person]:
                    return start
        return None

    def _lacking_licence(self, task: Task, slot: Slot, taker: str) -> str:
        kind, people = self._problem.aircraft_by_name[task.aircraft].type, self._problem.person_by_name
        for part in parts_of(slot.pieces) if task.licences else ():
            team = [people[name] for name in part.people if name in people]
            for licence in task.licences if taker in part.people else ():
                if not any(person.holds(licence, kind) for person in team):
                    return f"{licence} for the {kind}" if kind and not licence.endswith(kind) else licence
        return ""

    def _clashes(self, person: str, name: str, changes: Mapping[str, Placement]) -> list[tuple[str, Piece]]:
        """The person's pieces of other tasks, while they would be on this one."""
        task, slot = changes[name]
        own = [seat.piece for seat in seats_of(self._problem, task, slot) if seat.person == person]
        since = open_from(self._problem, task, slot)
        found = []
        for other in self._tasks_during(slot.start, slot.end):
            pieces = changes[other][1].pieces if other in changes else self._slots[other].pieces
            found += [
                (other, piece)
                for piece in pieces
                if other != name and person in piece.people and between(own, max(since, piece.start), piece.end)
            ]
        return found

    def _tasks_during(self, start: int, end: int) -> list[str]:
        if (start, end) not in self._during:
            self._during[start, end] = [name for name, slot in self._slots.items() if slot[0] < end and start < slot[1]]
        return self._during[start, end]

    def _swap(
        self, given: Mapping[str, Placement], clashes: list[tuple[str, Piece]], giver: str, taker: str
    ) -> dict[str, Placement] | None:
        """Work that is under way, or that the taker is pinned to, is not swapped away."""
        changes = dict(given)
        for name, piece in clashes:
            task, slot = changes.get(name, (self._problem.task_by_id[name], self._slots[name]))
            if piece not in slot.pieces:  # it has changed hands with the rest of its task
                continue
            is_under_way = task.is_recorded and piece.start <= open_from(self._problem, task, slot)
            is_member = giver in self._problem.members.get(piece.group, ())
            seat = Seat(piece, taker)
            if is_under_way or taker in task.pinned_people or not is_member or self._obstacle(task, slot, seat, giver):
                return None
            changes[name] = self._handed(task, slot, seat, giver)
        if any(self._clashes(giver, name, changes) for name, _ in clashes):
            return None
        return changes

    def _when(self, minute: int) -> str:
        return moment(self._problem.settings, minute)
