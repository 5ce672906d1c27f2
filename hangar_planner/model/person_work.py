"""What each named person does on each of their shifts, and who has nothing to do. Today and paper both show this."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Person, Settings, Task
from hangar_planner.model.schedule import Slot
from hangar_planner.model.shift_work import Card, GroupShift, ShiftWork
from hangar_planner.model.shifts import DatedShift, belongs_to, hours_between, own_shifts
from hangar_planner.model.steps import Stretch, clipped, united, without
from hangar_planner.model.wording import count, listing, span

_WORTH_TELLING = 30
"""The minutes without work from which a list says so."""


@dataclass(frozen=True, kw_only=True)
class OwnCard(Card):
    """One person's unbroken time on a task, whoever else comes and goes. Its handover is that person's own."""

    reader: str
    parts: tuple[Card, ...]
    """The group's cards that it spans."""

    @classmethod
    def of(cls, reader: str, parts: list[Card]) -> OwnCard:
        first, last = parts[0], parts[-1]
        whole = replace(
            last,
            start=first.start,
            is_taken_over=first.is_taken_over,
            is_first=first.is_first,
            follows_a_stop=first.follows_a_stop,
            people_before=first.people_before,
            people=tuple(dict.fromkeys(name for part in parts for name in part.people)),
        )
        return cls(**vars(whole), reader=reader, parts=tuple(parts))

    def others(self, settings: Settings) -> str:
        """'A, B (18:00-19:00)': who is on it too, with their hours unless that is all through."""
        words = []
        for name in self.people:
            times = united((part.start, part.end) for part in self.parts if name in part.people)
            if times != [(self.start, self.end)]:
                words.append(f"{name} ({listing(hours_between(settings, *time) for time in times)})")
            elif name != self.reader:
                words.append(name)
        return ", ".join(words)

    def _taking_over(self) -> str:
        if not self.people_before:
            return super()._taking_over()
        if self.reader in self.people_before:
            return "go on"
        if leaving := [name for name in self.people_before if name not in self.parts[0].people]:
            return f"take over from {listing(leaving)}"
        return f"join {listing(self.people_before)}"

    def _handing_on(self) -> str:
        if not self.people_after or self.reader in self.people_after:
            return super()._handing_on()
        if coming := [name for name in self.people_after if name not in self.parts[-1].people]:
            return f"hand on {self.rest} to {listing(coming)}"
        if self.ends_in_a_stop:
            return f"then {self.rest} left"
        return f"leave {self.rest} to {listing(self.people_after)}"


def _own_cards(reader: str, cards: Iterable[Card]) -> list[OwnCard]:
    """From one task's cards in one shift."""
    runs: list[list[Card]] = []
    for card in cards:
        if reader not in card.people:
            continue
        if runs and runs[-1][-1].end == card.start:
            runs[-1].append(card)
        else:
            runs.append([card])
    return [OwnCard.of(reader, run) for run in runs]


@dataclass(frozen=True, kw_only=True)
class PersonShift:
    """One person's own shift, with their cards in the order of their start."""

    person: Person
    shift: DatedShift
    cards: tuple[OwnCard, ...]
    on_duty: tuple[Stretch, ...]
    """Less than the shift if they are away."""
    free: tuple[Stretch, ...]
    """From Now on, the longer times on duty without a card."""

    def in_order(self) -> list[OwnCard | Stretch]:
        """The cards, with the free times between them."""
        entries: list[OwnCard | Stretch] = [*self.cards, *self.free]
        return sorted(entries, key=lambda entry: entry.start if isinstance(entry, Card) else entry[0])


class PersonWork:
    """A plan cut into each person's own shifts."""

    def __init__(self, work: ShiftWork) -> None:
        self._work = work
        self._problem = work.problem
        self._tasks: dict[str, list[tuple[Task, Slot]]] = defaultdict(list)
        for task in work.problem.own_tasks if work.problem.people else ():
            if slot := work.schedule.slots.get(task.id):
                for name in people_of(slot.pieces):
                    self._tasks[name].append((task, slot))

    def people(self, group: str | None = None) -> list[Person]:
        """All of them, or the group's."""
        return [person for person in self._problem.people if group is None or group in person.groups]

    def during(self, person: Person, shift: DatedShift) -> list[PersonShift]:
        """Their own shifts, whole, that go with one of the hangar's."""
        own = own_shifts(self._problem, person, shift.start, shift.end)
        return [self._of(person, one) for one in own if belongs_to((one.start, one.end), shift)]

    def beginning(self, person: Person, first: int, last: int) -> list[PersonShift]:
        """Their own shifts that begin between these two minutes."""
        return [self._of(person, one) for one in own_shifts(self._problem, person, first, last) if one.start >= first]

    def summary(self, work: PersonShift) -> str:
        """'5 cards, 2 h free, overtime 14:00-16:00', 'nothing to do' or 'away'."""
        settings = self._problem.settings
        if not work.on_duty and not work.cards:
            return "away"
        tasks = {card.task.id for card in work.cards}
        done = {card.task.id for card in work.cards if card.is_done}
        parts = [count(len(tasks - done), "card") if tasks else "nothing to do"]
        if done:
            parts.append(f"{len(done):,} already done")
        if work.cards and work.free:
            parts.append(f"{span(sum(end - start for start, end in work.free))} free")
        for start, end in without([(work.shift.start, work.shift.end)], work.on_duty):
            parts.append(f"off {hours_between(settings, start, end)}")
        booked = ((row.start, row.end) for row in self._problem.overtime if row.person == work.person.name)
        overtime = united(one for one in booked if self.works_extra(work.person, one))
        for start, end in clipped(overtime, work.shift.start, work.shift.end):
            parts.append(f"overtime {hours_between(settings, start, end)}")
        return ", ".join(parts)

    def works_extra(self, person: Person, overtime: Stretch) -> bool:
        """Whether it adds any duty. It adds none during an absence, or once their own shift has moved over it."""
        attendance = self._work.roster.attendance
        return bool(without(attendance.on_duty(person, *overtime), united(attendance.rostered(person, *overtime))))

    def idle(self, work: GroupShift) -> list[str]:
        """The group's people who are on duty in its shift, and have no work for any group from Now to its end."""
        shift = work.shift
        since = max(shift.start, self._problem.settings.now or 0)
        margin = shift.end - shift.start  # so that the duty of the shifts before and after is seen whole
        found = []
        for person in self.people(work.group) if since < shift.end else ():
            duty = self._work.roster.attendance.on_duty(person, shift.start - margin, shift.end + margin)
            is_there = any(belongs_to(stretch, shift) and stretch[1] > since for stretch in duty)
            if is_there and not self._busy(person.name, since, shift.end):
                found.append(person.name)
        return found

    def _busy(self, name: str, first: int, last: int) -> list[Stretch]:
        slots = (slot for _, slot in self._tasks[name] if slot.start < last and first < slot.end)
        own = [(piece.start, piece.end) for slot in slots for piece in slot.pieces if name in piece.people]
        return clipped(own, first, last)

    def _of(self, person: Person, shift: DatedShift) -> PersonShift:
        cards = [
            card
            for task, slot in self._tasks[person.name]
            if slot.start < shift.end and shift.start < slot.end
            for group in dict.fromkeys(piece.group for piece in slot.pieces if person.name in piece.people)
            for card in _own_cards(person.name, self._work.cards_of(task, slot, group, shift))
        ]
        duty = self._work.roster.attendance.on_duty(person, shift.start, shift.end)
        ahead = clipped(duty, max(shift.start, self._problem.settings.now or 0), shift.end)
        free = without(ahead, self._busy(person.name, shift.start, shift.end))
        return PersonShift(
            person=person,
            shift=shift,
            cards=tuple(sorted(cards, key=lambda card: card.start)),
            on_duty=tuple(duty),
            free=tuple((start, end) for start, end in free if end - start >= _WORTH_TELLING),
        )
