"""What becomes of a task and its slot when the planner moves, stretches, splits or joins it by hand."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import between, own_crews, parts_of, people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.progress import NO_PROGRESS
from hangar_planner.model.roster import Roster, fixed_team
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.model.sections import Section, is_split, piece_starts, sections_of
from hangar_planner.model.wording import count, moment, span

Placement = tuple[Task, Slot]


def open_from(problem: Problem, task: Task, slot: Slot) -> int:
    """The first minute of its work that is not history."""
    if task.actual_end is not None:
        return slot.end
    now = problem.settings.now
    if task.is_recorded and now is not None:
        return max(now, slot.start)
    return slot.start


class Placing:
    """Each result is right in itself, and keeps its people where they are on duty and free.

    Whether it gets in the way of other work is for the checker to say.
    """

    def __init__(self, problem: Problem, roster: Roster, naming: Naming) -> None:
        self._problem = problem
        self._roster = roster
        self._naming = naming

    def moved(self, task: Task, slot: Slot, minutes: int, group: str | None = None) -> Placement:
        """The whole task, so much later. A start in an off shift goes on to when its crews are back.

        A `group` among the task's choices is chosen for it. Any other becomes its own.
        """
        if group == (slot.group or task.group):
            group = None
        if not minutes and group is None:
            return task, slot
        sections = self._sections_if_split(task, slot)
        if group is not None and group not in task.group_choices:
            task = replace(task, group=group)
        chosen = task.done_by(group or slot.group)
        if sections:
            later = [section._replace(start=section.start + minutes) for section in sections]
            return _with_its_pin(task, self._laid_out(task, chosen, [], later))
        return _with_its_pin(task, self._whole(task, chosen, slot.start + minutes, slot.crews, slot))

    def piece_moved(self, task: Task, slot: Slot, since: int, minutes: int) -> Placement:
        """The piece that starts at `since`, so much later, but not ahead of the one before. Later ones give way."""
        if not minutes:
            return task, slot
        first, *rest = sections_of(self._roster, task, slot, since)
        start = max(first.start + minutes, open_from(self._problem, task, slot))
        return task, self._from(task, slot, since, [first._replace(start=start), *rest])

    def with_crews(self, task: Task, slot: Slot, since: int, crews: int) -> Placement:
        """The piece that starts at `since` does the same work with so many crews."""
        chosen = task.done_by(slot.group)
        if crews not in chosen.crew_choices or not _is_shared(chosen):
            raise EditError(f"{task.id} cannot have {count(crews, 'crew')}. See its Crews and Max crews.")
        if self._roster.finish(chosen, crews, since, 1) is None:
            raise EditError(f"{chosen.group} never has {count(crews, 'crew')} on duty for {task.id}.")
        first, *rest = sections_of(self._roster, task, slot, since)
        if not task.can_hand_over and slot.pieces and people_of(slot.pieces) and (rest or since > slot.start):
            raise EditError(f"{task.id} cannot be handed over, so all its pieces have the same people.")
        minutes = -(-first.minutes * first.crews // crews)
        changed = first._replace(crews=crews, minutes=minutes)
        return _with_its_pin(task, self._from(task, slot, since, [changed, *rest]))

    def resized(self, task: Task, slot: Slot, start: int, end: int) -> Placement:
        """The task with as much work as fits between these minutes, one of which is an end of its slot."""
        if (start, end) == slot[:2]:
            return task, slot
        if sections := self._sections_if_split(task, slot):
            return self._split_work_resized(task, slot, sections, start, end)
        chosen = task.done_by(slot.group)
        if start != slot.start:
            start = min(self._next_start(chosen, slot.crews, start), slot.end - 1)
        minutes = self._working_time(chosen, Slot(start, end, slot.crews), fixed_team(task, slot))
        task = _lasting(task, slot, max(1, minutes), slot.crews)
        return _with_its_pin(task, self._naming.slot(task, start, slot.crews, group=slot.group, was=slot))

    def split(self, task: Task, slot: Slot, minute: int) -> Placement:
        """The task may split from now on, and a new piece begins at this minute. No work moves."""
        settings = self._problem.settings
        if task.is_milestone or task.actual_end is not None:
            raise EditError(f"{task.id} has no work left to split.")
        if not task.can_pause:
            raise EditError(f"{task.id} must be done in one piece. To split it, set its Can pause to yes.")
        first = open_from(self._problem, task, slot)
        if not (slot.start < minute < slot.end and first <= minute):
            raise EditError(f"Choose a time between {moment(settings, first)} and {moment(settings, slot.end)}.")
        pieces = self._roster.pieces(task, slot)
        for piece in (piece for piece in pieces if piece.start < minute < piece.end):
            lengths = [minute - piece.start] if piece.start >= first else []
            if piece.end < slot.end:
                lengths.append(piece.end - minute)
            if lengths and min(lengths) < settings.shortest_piece:
                raise EditError(
                    f"That would leave a piece of {span(min(lengths))}, "
                    f"but the shortest piece is {span(settings.shortest_piece)} (see Settings)."
                )
        if not self._problem.may_split(task):
            task = replace(task, can_split=True)
        halves = between(pieces, slot.start, minute) + between(pieces, minute, slot.end)
        return task, slot.with_details(group=slot.group, pieces=halves)

    def joined(self, task: Task, slot: Slot) -> Placement:
        """The task in one run from its start, with its largest crew size. It may no longer split."""
        task = replace(task, can_split=False if self._problem.settings.can_split else None)
        if task.is_recorded:
            return task, self._naming.slot(task, slot.start, slot.crews, group=slot.group, was=slot)
        return _with_its_pin(task, self._whole(task, task.done_by(slot.group), slot.start, slot.crews, slot))

    def with_person_pinned(self, task: Task, slot: Slot, person: str) -> Placement:
        """If they are not on all of it yet, it is laid out again in their hours."""
        if task.is_recorded or task.is_milestone:
            raise EditError("A person can be pinned only to work that has not started.")
        task = replace(task, pinned_people=(*task.pinned_people, person))
        if slot.pieces and all(person in part.people for part in parts_of(slot.pieces)):
            return task, slot
        chosen = task.done_by(slot.group)
        if self._roster.finish(chosen, slot.crews, slot.start, chosen.minutes(slot.crews)) is None:
            raise EditError(
                f"{task.id} could never be done with {person} pinned to it. "
                "Look at its crews, licences and pinned people, and at the roster."
            )
        return _with_its_pin(task, self._whole(task, chosen, slot.start, slot.crews, slot))

    def piece_at(self, task: Task, slot: Slot, minute: int) -> int:
        """The start of the stretch that is moved when the task is held at this minute."""
        starts = piece_starts(self._problem, self._roster, task, slot)
        return max((start for start in starts if start <= minute), default=slot.start)

    def _sections_if_split(self, task: Task, slot: Slot) -> list[Section]:
        return sections_of(self._roster, task, slot) if is_split(self._problem, self._roster, task, slot) else []

    def _next_start(self, chosen: Task, crews: int, minute: int) -> int:
        if chosen.is_milestone:
            return minute
        first_minute_over = self._roster.finish(chosen, crews, minute, 1)
        return minute if first_minute_over is None else first_minute_over - 1

    def _working_time(self, chosen: Task, slot: Slot, team: tuple[str, ...] = ()) -> int:
        return sum(end - start for start, end in self._roster.staffable(chosen, slot, team))

    def _whole(self, task: Task, chosen: Task, start: int, crews: int, was: Slot | None) -> Slot:
        crews = _allowed(chosen, crews)
        return self._naming.slot(task, self._next_start(chosen, crews, start), crews, group=chosen.group, was=was)

    def _split_work_resized(self, task: Task, slot: Slot, sections: list[Section], start: int, end: int) -> Placement:
        chosen = task.done_by(slot.group)
        start, end = min(start, slot.end - 1), max(end, slot.start + 1)
        ahead = self._working_time(chosen, Slot(start, slot.start, sections[0].crews))
        behind = self._working_time(chosen, Slot(slot.end, end, sections[-1].crews))
        work = _work_in(chosen, between(slot.pieces, start, end))
        work += ahead * _pace(chosen, sections[0].crews) + behind * _pace(chosen, sections[-1].crews)
        task = _lasting(task, slot, work, 1)
        if start == slot.start:
            last = [section for section in sections if section.start < end][-1]
            return task, self._from(task, slot, last.start, [last])
        first, *rest = sections_of(self._roster, task, slot, start)
        first = first._replace(start=start if ahead else first.start, minutes=first.minutes + ahead)
        return _with_its_pin(task, self._laid_out(task, task.done_by(slot.group), [], [first, *rest]))

    def _from(self, task: Task, slot: Slot, since: int, sections: list[Section]) -> Slot:
        """The slot as it is until `since`, and then these sections."""
        kept = between(self._roster.pieces(task, slot), slot.start, since)
        return self._laid_out(task, task.done_by(slot.group), kept, sections)

    def _laid_out(self, task: Task, chosen: Task, kept: list[Piece], sections: list[Section]) -> Slot:
        """Each section starts at its time or as soon after as it can. The last takes whatever work is left."""
        pieces, left = list(kept), self._work_left(chosen, kept)
        for section in sections:
            if left <= 0:
                break
            crews = _allowed(chosen, section.crews)
            start = max([section.start, *(piece.end for piece in pieces)])
            team = () if task.can_hand_over else people_of(pieces)
            rest = -(-left // _pace(chosen, crews))
            minutes = rest if section is sections[-1] else min(section.minutes, rest)
            run = self._run(chosen, Section(start, minutes, crews, section.people), team)
            if not run:  # its crews are never there, which the checker will say
                return self._whole(task, chosen, pieces[0].start if pieces else start, crews, None)
            too_short = self._problem.settings.shortest_piece - (run[-1].end - run[-1].start)
            if too_short > 0 and minutes < rest:
                minutes = min(rest, minutes + too_short)
                run = self._run(chosen, Section(start, minutes, crews, section.people), team)
            pieces += run
            left -= minutes * _pace(chosen, crews)
        parts = parts_of(pieces)
        start = parts[0].start if task.actual_start is None else task.actual_start
        slot = Slot(start, parts[-1].end, max(own_crews(chosen, part) for part in parts))
        return slot.with_details(group=None if chosen.group == task.group else chosen.group, pieces=pieces)

    def _run(self, chosen: Task, section: Section, team: tuple[str, ...]) -> tuple[Piece, ...]:
        """The pieces of one section, laid out as if it were a task of its own."""
        pinned = tuple(dict.fromkeys((*chosen.pinned_people, *team)))
        alone = replace(chosen, duration=section.minutes, man_hours=None, pinned_people=pinned, **NO_PROGRESS)
        start = self._next_start(alone, section.crews, section.start)
        return self._roster.pieces(alone, self._naming.slot(alone, start, section.crews, wish=section.people))

    def _work_left(self, chosen: Task, kept: list[Piece]) -> int:
        stated = chosen.minutes_left(1) if chosen.is_recorded else None
        if stated is None:
            return chosen.minutes(1) - _work_in(chosen, kept)
        since = max(self._problem.settings.now or 0, chosen.actual_start or 0)
        return stated - _work_in(chosen, between(kept, since, max((piece.end for piece in kept), default=since)))


def _is_shared(chosen: Task) -> bool:
    """Whether more crews get it done sooner."""
    return chosen.duration is None and not (chosen.is_recorded and chosen.remaining is not None)


def _pace(chosen: Task, crews: int) -> int:
    """The work that is done in a minute. Shared work counts the minutes of each crew."""
    return crews if _is_shared(chosen) else 1


def _work_in(chosen: Task, pieces: list[Piece]) -> int:
    return sum((part.end - part.start) * _pace(chosen, own_crews(chosen, part)) for part in parts_of(pieces))


def _allowed(chosen: Task, crews: int) -> int:
    return min(max(crews, chosen.crews), chosen.crew_choices[-1])


def _lasting(task: Task, slot: Slot, minutes: int, crews: int) -> Task:
    """Where the group chosen has a time of its own, that is the one that changes."""
    if dict(task.or_groups).get(slot.group or "") is None:
        return edits.lasting(task, minutes, crews)
    times = tuple((group, minutes if group == slot.group else own) for group, own in task.or_groups)
    return replace(task, or_groups=times)


def _with_its_pin(task: Task, slot: Slot) -> Placement:
    """A pin goes along with a task that is placed by hand."""
    if task.pinned_start not in (None, slot.start) and not task.is_recorded:
        task = replace(task, pinned_start=slot.start)
    return task, slot
