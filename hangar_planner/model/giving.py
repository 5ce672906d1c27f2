"""Giving one person's piece of a task to somebody else: who can take it, and why the others cannot."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hangar_planner.model.checker.evidence import Evidence
from hangar_planner.model.checker.people import workers_of
from hangar_planner.model.checker.pieces import pieces as faults_of_pieces
from hangar_planner.model.pieces import between, parts_of, people_of, worked
from hangar_planner.model.placing import Placement, Placing, open_from
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster, fixed_team
from hangar_planner.model.schedule import Piece, Schedule, Slot
from hangar_planner.model.steps import Stretch, clipped, without
from hangar_planner.model.wording import licence_for, listing, moment


class Seat(NamedTuple):
    """One person's place in one piece."""

    piece: Piece
    person: str


@dataclass(frozen=True)
class Offer:
    """What would come of giving a piece to the `taker`."""

    taker: str
    changes: Mapping[str, Placement] = field(default_factory=dict)
    """The task that is given, and any others that a swap changes. Empty if there is an obstacle."""
    obstacle: str = ""
    """Why they cannot take it, in words that follow their name: 'is off duty at Mon 1 Mar 14:00'."""
    busy_with: tuple[str, ...] = ()
    """Their tasks at that time, which must give way."""
    swapped: tuple[str, ...] = ()
    """Their tasks that go to the person whom they relieve, for those hours or as a whole."""


def seats_of(problem: Problem, task: Task, slot: Slot) -> list[Seat]:
    """Those that are not wholly history, in order of time."""
    since = open_from(problem, task, slot)
    return [Seat(piece, person) for piece in slot.pieces if piece.end > since for person in piece.people]


def seat_at(problem: Problem, task: Task, slot: Slot, minute: int, person: str | None) -> Seat | None:
    """That person's seat at this minute, or else their next or their last. None if they have none."""
    own = [seat for seat in seats_of(problem, task, slot) if seat.person == person]
    return next((seat for seat in own if minute < seat.piece.end), own[-1] if own else None)


def _cut(slot: Slot, piece: Piece, stretches: list[Stretch]) -> tuple[Slot, list[Piece]]:
    """The slot with the piece cut at the ends of these stretches, and the parts of it that lie within them."""
    inside = [piece._replace(start=start, end=end) for start, end in clipped(stretches, piece.start, piece.end)]
    rest = [piece._replace(start=start, end=end) for start, end in without([(piece.start, piece.end)], stretches)]
    others = [other for other in slot.pieces if other != piece]
    return slot.with_details(group=slot.group, pieces=[*others, *inside, *rest]), inside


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
        """A taker who is busy, or on a task that must be independent of this one, swaps if the rules allow."""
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
        barring = self._barring(task.id, taker, given)
        if not clashes and not barring:
            return Offer(taker, given)
        hours = worked(self._affected(task, slot, seat))
        if swap := self._swap(given, hours, clashes, seat.person, taker):
            return Offer(taker, swap, swapped=tuple(dict.fromkeys([*(name for name, _ in clashes), *barring])))
        names = tuple(dict.fromkeys(name for name, _ in clashes))
        if obstacle := self._independence_obstacle(task, taker) or self._why_not_freed(taker, names):
            return Offer(taker, obstacle=obstacle)
        return Offer(taker, given, busy_with=names)

    def pin_obstacle(self, task: Task, slot: Slot, person: str) -> str:
        """Why the task could never be done with them pinned to it, in words that follow their name. Else nothing."""
        for name in self._barring(task.id, person, {}):
            other = self._problem.task_by_id[name]
            if other.is_recorded or person in other.pinned_people:
                return self._independence_words(task, other)
        chosen = task.done_by(slot.group)

        def is_possible(*pinned: str, licences: tuple[str, ...] = ()) -> bool:
            tried = replace(chosen, pinned_people=pinned, licences=licences)
            return self._roster.finish(tried, slot.crews, slot.start, tried.minutes(slot.crews)) is not None

        team = (*task.pinned_people, person)
        if is_possible(*team, licences=task.licences):
            return ""
        if is_possible(*team):
            kind, own = self._problem.aircraft_by_name[task.aircraft].type, self._problem.person_by_name[person]
            if lacking := [licence for licence in task.licences if not own.holds(licence, kind)]:
                return f"lacks licence {licence_for(lacking[0], kind)}"
        if task.pinned_people and is_possible(person):
            return f"cannot be on it together with {listing(task.pinned_people)}"
        return "is not on duty for long enough, with the others that it takes"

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
            obstacle = self._obstacle(task, slot, seat, taker) or self._independence_obstacle(task, taker)
            if not obstacle:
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
        """What would be wrong even if the taker had no other task."""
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
        if task.can_hand_over and seat.person not in task.pinned_people:
            return ""
        why = f"{seat.person} is pinned to all of {task.id}" if task.can_hand_over else "it cannot be handed over"
        if (minute := self._first_off_duty(taker, affected, affected[0].start)) is not None:
            return f"is off duty at {self._when(minute)}, and {why}"
        could_work = self._roster.staffable(changed.done_by(slot.group), given, fixed_team(changed, given))
        if not self._problem.may_split(task) and without(could_work, self._roster.stretches(changed, given)):
            return f"has other hours than {seat.person}, and {why}"
        return ""

    def _barring(self, name: str, person: str, changes: Mapping[str, Placement]) -> list[str]:
        """The person's tasks that nobody may do who works on this one."""
        others = (other for other in self._problem.independence.get(name, ()) if other in self._slots)
        return [other for other in others if person in workers_of(*self._placement(other, changes))]

    def _independence_obstacle(self, task: Task, taker: str) -> str:
        barring = self._barring(task.id, taker, {})
        return self._independence_words(task, self._problem.task_by_id[barring[0]]) if barring else ""

    @staticmethod
    def _independence_words(task: Task, other: Task) -> str:
        verb = "works" if other.actual_end is None else "worked"
        if other.id in task.independent_of:
            return f"{verb} on {other.id}, and {task.id} must be independent of that"
        return f"{verb} on {other.id}, which must be independent of {task.id}"

    def _why_not_freed(self, person: str, busy_with: tuple[str, ...]) -> str:
        """For work of theirs that can neither go to somebody else nor wait."""
        for task in (self._problem.task_by_id[name] for name in busy_with):
            if task.is_recorded and not task.can_hand_over:
                return f"is on {task.id}, which has started and cannot be handed over"
            if person in task.pinned_people and task.is_recorded:
                return f"is pinned to {task.id}, which has started"
            if person in task.pinned_people and task.pinned_start is not None:
                return f"is pinned to {task.id}, whose start is pinned too"
        return ""

    def _placement(self, name: str, changes: Mapping[str, Placement]) -> Placement:
        return changes.get(name) or (self._problem.task_by_id[name], self._slots[name])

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
                    return licence_for(licence, kind)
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
        self,
        given: Mapping[str, Placement],
        hours: list[Stretch],
        clashes: list[tuple[str, Piece]],
        giver: str,
        taker: str,
    ) -> dict[str, Placement] | None:
        """Of a longer piece the giver takes just these hours. Any other goes whole, which saves a hand-over."""
        whole = worked(piece for _, piece in clashes)
        attempts = [whole, hours]
        if any(piece.end - piece.start > sum(end - start for start, end in hours) for _, piece in clashes):
            attempts.reverse()
        (name,) = given
        for stretches in attempts:
            changes = dict(given)
            if (
                all(self._relieve(changes, other, stretches, taker, giver) for other, _ in clashes)
                and self._keep_independent(changes, name, giver, taker)
                and self._is_sound(changes, name, (giver, taker))
            ):
                return changes
        return None

    def _keep_independent(self, changes: dict[str, Placement], name: str, giver: str, taker: str) -> bool:
        """The two also change places wherever the taker is on a task that must be independent of the given one."""
        for other in self._barring(name, taker, changes):
            slot = self._placement(other, changes)[1]
            hours = worked(piece for piece in slot.pieces if taker in piece.people)
            if not self._relieve(changes, other, hours, taker, giver):
                return False
            in_the_way = self._clashes(giver, other, changes)
            if not all(self._relieve(changes, own, hours, giver, taker) for own, _ in in_the_way if own != name):
                return False
        return True

    def _relieve(
        self, changes: dict[str, Placement], name: str, during: list[Stretch], person: str, relief: str
    ) -> bool:
        """Adds to the changes that the relief takes the person's place during these stretches, if that can be."""
        task, slot = self._placement(name, changes)
        if person in task.pinned_people:
            return False
        for piece, _ in [seat for seat in seats_of(self._problem, task, slot) if seat.person == person]:
            ahead = clipped(during, max(piece.start, open_from(self._problem, task, slot)), piece.end)
            if not ahead or piece not in slot.pieces:  # it has changed hands with the rest of its task
                continue
            parts = [piece]
            if task.can_hand_over:
                slot, parts = _cut(slot, piece, ahead)
            for seat in (Seat(part, person) for part in parts):
                if relief not in self._problem.members.get(piece.group, ()) or self._obstacle(task, slot, seat, relief):
                    return False
                task, slot = self._handed(task, slot, seat, relief)
        changes[name] = task, slot
        return True

    def _is_sound(self, swap: Mapping[str, Placement], given: str, both: tuple[str, str]) -> bool:
        """Whether both are free for their new work and may do it, and no piece has been cut too short."""
        for name, placement in swap.items():
            for person in workers_of(*placement).intersection(both):
                if self._clashes(person, name, swap) or self._barring(name, person, swap):
                    return False
        taken_over = [name for name in swap if name != given]
        tasks = {name: swap[name][0] for name in taken_over}
        schedule = Schedule({name: swap[name][1] for name in taken_over})
        faults = faults_of_pieces(Evidence(self._problem, schedule, self._roster, tasks))
        return all(fault.rule != "short piece" for fault in faults)

    def _when(self, minute: int) -> str:
        return moment(self._problem.settings, minute)
