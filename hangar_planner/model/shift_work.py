"""What each group does on each shift. The Today view and the printed shift sheets both show this."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from hangar_planner.model import wording
from hangar_planner.model.holidays import is_holiday
from hangar_planner.model.links import link_words, wait_before
from hangar_planner.model.pieces import between
from hangar_planner.model.problem import DAY, HOUR, WEEK, Problem, Settings, Task
from hangar_planner.model.progress import crew_minutes
from hangar_planner.model.roster import Roster, needs_in
from hangar_planner.model.schedule import Piece, Schedule, Slot
from hangar_planner.model.shifts import (
    LONGEST_BREAK,
    DatedShift,
    belongs_to,
    has_shifts,
    hours_between,
    shift_at,
    shifts_between,
)
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.steps import clipped, columns_of
from hangar_planner.model.wording import card_number, count, hours, listing, span


@dataclass(frozen=True, kw_only=True)
class Card:
    """One group's part in one task during one shift. Where its crews change or it is put aside, another card begins."""

    task: Task
    """As the group that was chosen does it."""
    group: str
    crews: int
    start: int
    end: int
    is_taken_over: bool
    """Work on it began before this shift, in which this is its first card."""
    left: int
    """The working minutes that come after this card."""
    man_hours_left: float | None = None
    """Those that come after it, for work whose crews may change: its working time would say little."""
    people: tuple[str, ...] = ()
    people_before: tuple[str, ...] = ()
    """The group's people who were on the task last."""
    people_after: tuple[str, ...] = ()
    """Those who are on it next."""
    staying: tuple[str, ...] = ()
    """Those of its people who work straight on past the shift's end."""
    staying_until: str = ""
    """When the first of them stops, such as '16:00'."""
    follows_a_stop: bool = False
    ends_in_a_stop: bool = False
    """Nobody works on the task just before it, or just after it."""
    is_first: bool = True
    is_last: bool = True
    """Of the task's cards for this group in this shift."""
    instead_of: str | None = None
    """The task's own group, if another was chosen."""

    @property
    def is_done(self) -> bool:
        return self.task.actual_end is not None

    def hours(self, settings: Settings) -> str:
        """'14:00-17:30', or one time for a milestone."""
        return hours_between(settings, self.start, self.end)

    @property
    def who(self) -> str:
        """The people's names, or '2 crews'."""
        if self.task.is_milestone:
            return ""
        return ", ".join(self.people) or count(self.crews, "crew")

    def is_kept_by(self, others: tuple[str, ...]) -> bool:
        """Whether these are its very people, so that nothing changes hands."""
        return bool(self.people) and set(self.people) == set(others)

    @property
    def handover(self) -> str:
        if self.is_done:
            return "Done"
        text = ", ".join(filter(None, (self._taking_over(), self._handing_on())))
        begins_with_a_name = text.startswith(tuple(f"{name} " for name in (*self.people, *self.people_before)))
        return text if begins_with_a_name else wording.capital(text)

    @property
    def rest(self) -> str:
        """What comes after this card: '2 h' of working time, or '6.5 man-hours'."""
        if self.man_hours_left is None:
            return working_time(self.left)
        number = hours(self.man_hours_left).removesuffix(" h")
        return "1 man-hour" if number == "1" else f"{number} man-hours"

    def _taking_over(self) -> str:
        leaving = [name for name in self.people_before if name not in self.people]
        coming = [name for name in self.people if name not in self.people_before]
        if leaving and len(coming) == len(self.people):
            return f"take over from {listing(leaving)}"
        if leaving and coming:
            return f"{_they(coming, 'take')} over from {listing(leaving)}"
        if leaving and not self.follows_a_stop:
            return _they(leaving, "leave")
        if coming and self.people_before:
            return _they(coming, "join")
        if self.people_before or not self.is_first:
            return "go on"
        return "take over" if self.is_taken_over else ""

    def _handing_on(self) -> str:
        """While anybody stays on it, the next card says who comes and goes."""
        if not self.left:
            return ""
        if self.staying:
            who = "stay" if self.is_kept_by(self.staying) else _they(list(self.staying), "stay")
            return f"{who} on it until {self.staying_until}"
        if self.people_after and set(self.people).isdisjoint(self.people_after):
            return f"hand on {self.rest} to {listing(self.people_after)}"
        if self.people_after or not self.is_last:
            return f"then {self.rest} left"
        return f"hand on {self.rest}"

    def remarks(self, problem: Problem) -> list[str]:
        """Those of the task, and what it asks of its people."""
        task, parts = self.task, []
        if self.instead_of is not None and self.group == task.group:
            parts.append(f"instead of {self.instead_of}")
        if self.people and task.licences:
            parts.append(f"licence {listing(task.licences)}")
        if self.people and task.independent_of:
            parts.append(f"independent of {listing(task.independent_of)}")
        if self.people and not task.can_hand_over:
            parts.append("no handover")
        return parts + remarks(problem, task, self.group)


def working_time(minutes: int) -> str:
    """'42 h 30 min'. Never days, which would be read as so many working days."""
    whole, rest = divmod(minutes, HOUR)
    if not whole:
        return span(rest)
    return f"{whole:,} h {rest} min" if rest else f"{whole:,} h"


def _they(names: list[str], verb: str) -> str:
    """'A joins', or 'A and B join'."""
    return f"{listing(names)} {verb}{'s' if len(names) == 1 else ''}"


@dataclass(frozen=True)
class GroupShift:
    """A group's own shift, with its cards in the order of their start."""

    group: str
    shift: DatedShift
    cards: tuple[Card, ...]


def remarks(problem: Problem, task: Task, group: str) -> list[str]:
    """What the group should know beside the task's description."""
    parts = []
    if task.found_in is not None:
        parts.append(f"finding from {task.found_in}")
    if task.group != group:
        parts.append(f"for {task.group}")
    elif task.also_needs:
        helpers = (name if crews == 1 else f"{name} x{crews}" for name, crews in task.also_needs)
        parts.append(f"with {', '.join(helpers)}")
    parts += [f"{system}: {state}" for system, state in task.requires]
    if not task.can_pause:
        parts.append("in one piece")
    for link in task.links:
        if link.to_end:
            parts.append(f"may {link_words(link, wait=wait_before(problem, link))}, not sooner")
    if task.wait_after:
        parts.append(f"then wait {span(task.wait_after)}")
    return parts


class ShiftWork:
    """A plan cut into shifts. Each is worked out when it is first asked for, so that a large plan costs little."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem = problem
        self.schedule = schedule
        self.roster = Roster(problem)
        self._tasks: dict[str, list[tuple[Task, Slot]]] = defaultdict(list)
        for task in problem.own_tasks:
            if slot := schedule.slots.get(task.id):
                for group, _ in needs_in(task, slot):
                    self._tasks[group].append((task, slot))
        self._slots = {group: columns_of([slot for _, slot in work], 3) for group, work in self._tasks.items()}
        self.groups = [row.name for row in problem.groups if row.name in self._tasks or row.name in problem.members]
        """Those with any work or any people."""
        self.first = min((int(starts.min()) for starts, _, _ in self._slots.values()), default=0)
        self.last = max((int(ends.max()) for _, ends, _ in self._slots.values()), default=0)
        self.now = self.first if problem.settings.now is None else problem.settings.now
        """The plan's Now, or else the start of its work. The computer's clock plays no part."""
        self._shifts_near: dict[tuple[str | None, int], list[DatedShift]] = {}
        self._known: dict[tuple[str, DatedShift], GroupShift] = {}
        self._with_shifts = {group.name for group in problem.groups if has_shifts(problem, group.name)}
        self._current: DatedShift | None = None
        self.stand_ins = stand_in_groups(problem)

    @cached_property
    def card_numbers(self) -> dict[str, str]:
        """Each task's id, without the aircraft and group that an import adds to tell the rows of one card apart."""
        tasks = self.problem.tasks
        bare = {task.id: card_number(task) for task in tasks}
        uses = Counter(bare.values())
        return {name: number if uses[number] > 1 else name for name, number in bare.items()}

    def staff_of(self, card: Card) -> str:
        """Its people, or else the number of its crews. Nothing where its group is nobody."""
        if card.group in self.stand_ins:
            return ""
        return card.who if card.group in self.problem.members else str(card.crews)

    def current_shift(self) -> DatedShift:
        if self._current is None:
            self._current = shift_at(self.problem, self.now)
        return self._current

    def is_holiday(self, shift: DatedShift) -> bool:
        """Whether a holiday, or another absence of the whole hangar, leaves nobody on duty in it."""
        if not any(
            is_holiday(row) or (row.group, row.person, row.crews) == (None, None, None)
            for row in self.problem.absences
            if row.start < shift.end and shift.start < row.end
        ):
            return False
        staffed = (group for group in self.groups if group not in self.stand_ins)
        return not any(self.roster.on_duty(group, shift.start, shift.end).levels.any() for group in staffed)

    def during(self, shift: DatedShift, group: str | None = None) -> list[GroupShift]:
        """The work of one group, or of each, in one of the hangar's shifts.

        A group whose hours differ from the hangar's gets its own shift whole, since that is when it hands over.
        """
        groups = self.groups if group is None else [group]
        touching = (self._work(name, own) for name in groups for own in self._own_shifts(name, shift))
        return [work for work in touching if not self._reaches_only_by_overtime(work, shift)]

    def _reaches_only_by_overtime(self, work: GroupShift, shift: DatedShift) -> bool:
        """It is then listed with the shift beside this one. A very short one might be listed nowhere, so it stays."""
        usual = self.usual_shift(work)
        return usual.end - usual.start > 2 * HOUR and not belongs_to((usual.start, usual.end), shift)

    def summary(self, work: GroupShift) -> str:
        """'12 cards, 2 taken over, 3 handed on · 4 crews on duty'."""
        open_cards = [card for card in work.cards if not card.is_done]
        parts = [count(sum(card.is_first for card in open_cards), "card")]
        passing = [card for card in open_cards if card.task.can_hand_over or not card.people]
        taken_over = [card for card in passing if card.is_taken_over and not card.is_kept_by(card.people_before)]
        handed_on = [card for card in passing if card.is_last and card.left and not card.is_kept_by(card.people_after)]
        for number, words in (
            (len(taken_over), "taken over"),
            (len(handed_on), "handed on"),
            (sum(card.is_done and card.is_first for card in work.cards), "already done"),
        ):
            if number:
                parts.append(f"{number:,} {words}")
        if work.group in self.stand_ins:
            return ", ".join(parts)
        return f"{', '.join(parts)} · {self._crews_on_duty(work)} on duty"

    def _crews_on_duty(self, work: GroupShift) -> str:
        """'4 crews', or '3 to 4 people'. A break is no shortage of crews."""
        duty = self.roster.on_duty(work.group, work.shift.start, work.shift.end)
        absences = [row for row in self.problem.absences if row.group in (None, work.group)]

        def is_by_absence(start: int, end: int) -> bool:
            if end - start <= LONGEST_BREAK:
                return any(start <= row.start < end for row in absences)
            return any(row.start < end and start < row.end for row in absences)

        parts = zip(pairwise(duty.times.tolist()), duty.levels.tolist(), strict=False)
        levels = [level for stretch, level in parts if level or is_by_absence(*stretch)] or [0]
        fewest, most = min(levels), max(levels)
        crews = count(most, "person" if work.group in self.problem.members else "crew")
        return f"{fewest} to {crews}" if fewest < most else crews

    def heading(self, work: GroupShift) -> str:
        """'Avionics · Wed 3 Mar, early, 06:00-14:00 (05:00-17:00 with overtime)'."""
        usual = self.usual_shift(work)
        text = f"{work.group} · {usual.label(self.problem.settings)}"
        if usual == work.shift:
            return text
        return f"{text} ({work.shift.hours(self.problem.settings)} with overtime)"

    def usual_shift(self, work: GroupShift) -> DatedShift:
        """The group's shift, without the hours in which only some of its people are there on overtime."""
        shift = work.shift
        members = self.problem.members.get(work.group, ())
        overtime = [(row.start, row.end) for row in self.problem.overtime if row.person in members]
        if not clipped(overtime, shift.start, shift.end):
            return shift
        people = (self.problem.person_by_name[name] for name in members)
        duty = [one for person in people for one in self.roster.attendance.rostered(person, shift.start, shift.end)]
        duty = clipped(duty, shift.start, shift.end)
        if not duty:
            return shift
        return replace(shift, start=min(start for start, _ in duty), end=max(end for _, end in duty))

    def _near(self, group: str, minute: int) -> list[DatedShift]:
        """The group's shifts, for a week or more either way. One that is always on duty follows the hangar's."""
        rostered = group if group in self._with_shifts else None
        week = minute // WEEK
        if (rostered, week) not in self._shifts_near:
            found = shifts_between(self.problem, (week - 1) * WEEK, (week + 2) * WEEK, rostered)
            self._shifts_near[rostered, week] = found
        return self._shifts_near[rostered, week]

    def _own_shifts(self, group: str, shift: DatedShift) -> Iterator[DatedShift]:
        return (own for own in self._near(group, shift.start) if belongs_to((own.start, own.end), shift))

    def _work(self, group: str, shift: DatedShift) -> GroupShift:
        if (group, shift) not in self._known:
            cards = sorted(self._cards(group, shift), key=lambda card: (card.start, not card.is_taken_over, card.end))
            self._known[group, shift] = GroupShift(group, shift, tuple(cards))
        return self._known[group, shift]

    def _cards(self, group: str, shift: DatedShift) -> Iterator[Card]:
        if group not in self._slots:
            return
        # A milestone needs nobody, so it may fall between two shifts. The later one is told of it.
        earlier = [other.end for other in self._near(group, shift.start) if other.end <= shift.start]
        since = max(earlier, default=shift.start)
        starts, ends, _ = self._slots[group]
        for place in np.flatnonzero((starts < shift.end) & (ends >= since)).tolist():
            yield from self.cards_of(*self._tasks[group][place], group, shift)

    def cards_of(self, task: Task, slot: Slot, group: str, shift: DatedShift) -> Iterator[Card]:
        """The group's cards for one task. A milestone has one in whichever shift is asked for."""
        chosen, of_all_groups = task.done_by(slot.group), self.roster.pieces(task, slot)
        if slot.start == slot.end:
            pieces = inside = [Piece(group, slot.start, slot.end, dict(needs_in(task, slot))[group])]
        else:
            pieces = [piece for piece in of_all_groups if piece.group == group]
            inside = pieces
            if slot.start < shift.start or shift.end < slot.end:
                inside = between(pieces, shift.start, shift.end)
            inside = self._across_breaks(chosen, inside)
        is_shared = self.problem.may_split(task) and chosen.duration is None
        for piece in inside:
            man_hours_left = None
            if is_shared:
                rest = between(of_all_groups, piece.end, slot.end)
                man_hours_left = crew_minutes(chosen, rest) / HOUR
            before = [other for other in pieces if other.start < piece.start]
            after = [other for other in pieces if other.end > piece.end]
            staying, staying_until = self._staying(piece, after) if piece.end == shift.end else ((), "")
            yield Card(
                task=chosen,
                group=group,
                crews=piece.crews,
                start=piece.start,
                end=piece.end,
                is_taken_over=piece is inside[0] and slot.start < min(shift.start, slot.end),
                left=sum(later.end - max(later.start, piece.end) for later in after),
                man_hours_left=man_hours_left,
                people=piece.people,
                people_before=before[-1].people if before else (),
                people_after=after[0].people if after else (),
                staying=staying,
                staying_until=staying_until,
                follows_a_stop=bool(before) and before[-1].end < piece.start,
                ends_in_a_stop=bool(after) and piece.end < after[0].start,
                is_first=piece is inside[0],
                is_last=piece is inside[-1],
                instead_of=None if slot.group is None else task.group,
            )

    def _staying(self, piece: Piece, after: list[Piece]) -> tuple[tuple[str, ...], str]:
        """Those of its people who work on without a stop, and until when all of these do."""
        if not after or after[0].start > piece.end:
            return (), ""
        staying = tuple(name for name in piece.people if name in after[0].people)
        if not staying:
            return (), ""
        end = piece.end
        for later in after:
            if later.start > end or not set(staying) <= set(later.people):
                break
            end = later.end
        if end - piece.end >= DAY:
            return staying, wording.moment(self.problem.settings, end)
        return staying, hours_between(self.problem.settings, end, end)

    def _across_breaks(self, task: Task, pieces: list[Piece]) -> list[Piece]:
        """With those of the same crews made one, unless they could be at other work between them."""
        result: list[Piece] = []
        for piece in pieces:
            has_same_crews = result and (result[-1].crews, set(result[-1].people)) == (piece.crews, set(piece.people))
            if has_same_crews and self._is_a_break(task, piece.people, result[-1].end, piece.start):
                result[-1] = result[-1]._replace(end=piece.end)
            else:
                result.append(piece)
        return result

    def _is_a_break(self, task: Task, people: tuple[str, ...], start: int, end: int) -> bool:
        if people and start < end:
            team = self.roster.attendance.as_set(people)
            return not any(there & team for _, _, there in self.roster.attendance.changes(start, end))
        return not self.problem.may_split(task) or not self.roster.staffable(task, Slot(start, end, task.crews))
