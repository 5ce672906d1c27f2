"""A drag in progress: where the bars would land, and which rule that would break. Mouse and keys both steer it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hangar_planner.gui.gantt.captions import Caption, Verdict
from hangar_planner.gui.state.document import Spot
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.checker import Violation
from hangar_planner.model.giving import Offer, Seat, seat_at
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import people_of
from hangar_planner.model.placing import Placement, Placing, open_from
from hangar_planner.model.problem import WEEK
from hangar_planner.model.wording import count, listing, minutes_past_midnight, moment, span, task_name

MOVE, START, END = "move", "start", "end"
_MOST_CHECKED = 24
_STILL_POSSIBLE = "You can still drop it."
_SLIPS = "Dropped here, it goes to the next valid time."
_OF_ORDER = ("after", "step", "phase")
_OF_BEING_BUSY = ("person", "crews")
"""Other work gives way to these breaches, so any other matters more."""


class Drag:
    """`grip` is MOVE, or the edge that is being pulled. `held` is the task under the hand, and `spot` where on it.

    A later piece of a task that may split moves by itself. A spot with a person can be given to another `person`.
    """

    def __init__(self, view: PlanView, held: str, names: Sequence[str], grip: str, spot: Spot | None = None) -> None:
        assert view.schedule is not None
        self.view, self.held, self.grip, self._slots = view, held, grip, view.schedule.slots
        task, slot = view.problem.task_by_id[held], self._slots[held]
        chosen = [name for name in names if name in view.index and not view.problem.task_by_id[name].is_recorded]
        near_first = sorted(chosen, key=lambda name: abs(self._slots[name].start - slot.start))
        self.names = [held] if grip != MOVE or task.is_recorded else list(dict.fromkeys([held, *near_first]))
        self.pushes = False
        """Whether a drop is followed by pushing work along."""
        self.minutes = 0
        self.group: str | None = None
        self.person: str | None = None
        self.breaches: tuple[Violation, ...] = ()
        self.offer: Offer | None = None
        self._landings: dict[str, Placement] = {}
        self._placing = view.placing
        if len(self.names) > 1 and view.problem.people:  # those that move along are not in each other's way
            moving = set(self.names)
            others = {name: other for name, other in self._slots.items() if name not in moving}
            self._placing = Placing(view.problem, view.roster, Naming(view.problem, others, view.roster))
        self.since = slot.start
        """The start of what moves in time."""
        self.seat: Seat | None = None
        if spot is not None and grip == MOVE and len(self.names) == 1:
            self.since = self._placing.piece_at(task, slot, spot.minute)
            self.seat = seat_at(view.problem, task, slot, spot.minute, spot.person)
        self.can_move_in_time = not task.is_recorded or self.since > open_from(view.problem, task, slot)
        k, segments = view.index[held], view.segments
        beside = ~view.mask(self.names) & ((view.aircraft == view.aircraft[k]) | (view.group == view.group[k]))
        own_earlier = (segments.task == k) & (segments.end <= self.since) & (self.since > slot.start)
        self._edges = np.concatenate(
            [times[beside[segments.task] | own_earlier] for times in (segments.start, segments.end)] + [[self.anchor]]
        )
        self._tight_shifts = [] if self.since > slot.start or not view.links.has_typed else self._shifts_to_links(k)

    def _shifts_to_links(self, k: int) -> list[int]:
        """The shifts that leave nothing to spare on a link to the end that moves."""
        shifts = self.view.links.tight_shifts(k)
        return [minutes for is_end, minutes in shifts if self.grip in (MOVE, END if is_end else START)]

    @property
    def anchor(self) -> int:
        if self.grip == END:
            return self._slots[self.held].end
        return self.since if self.seat is None else self.seat.piece.start

    @property
    def moves_a_piece(self) -> bool:
        return self.since > self._slots[self.held].start and self.group is None

    @property
    def refusal(self) -> str:
        """Why a drop here would do nothing. Pushing other work along could not mend it."""
        return f"{self.offer.taker} {self.offer.obstacle}." if self.offer and self.offer.obstacle else ""

    @property
    def changes_anything(self) -> bool:
        tasks = self.view.problem.task_by_id
        return any(self.landing(name) != (tasks[name], self._slots[name]) for name in self.names)

    def snapped(self, minutes: float, grid: int, reach: float) -> int:
        """To where a link is just kept or to a neighbour's edge, within reach. Else to the grid."""
        if near := [shift for shift in self._tight_shifts if abs(shift - minutes) <= reach]:
            return min(near, key=lambda shift: abs(shift - minutes))
        wish = self.anchor + minutes
        end = self._slots[self.held].end if self.seat is None else self.seat.piece.end
        targets = np.concatenate([self._edges, self._edges - (end - self.anchor if self.grip == MOVE else 0)])
        nearest = targets[np.abs(targets - wish).argmin()]
        if abs(nearest - wish) <= reach:
            return int(nearest) - self.anchor
        midnight = minutes_past_midnight(self.view.problem.settings)
        return round((wish + midnight) / grid) * grid - midnight - self.anchor

    def steer(self, minutes: int, group: str | None, person: str | None = None) -> None:
        """None keeps the group or the person. Work that has started keeps its group."""
        self.minutes = minutes if self.can_move_in_time else 0
        self.group = None if self.view.problem.task_by_id[self.held].is_recorded else group
        self.person = person if self.seat is not None and person != self.seat.person else None
        self.offer = self._offer(self.seat) if self.seat is not None else None
        self._landings = dict(self.offer.changes) if self.offer else {}
        if self.refusal:
            self._landings = {self.held: (self.view.problem.task_by_id[self.held], self._slots[self.held])}
            self.breaches = ()
            return
        unchecked = set(self.names[_MOST_CHECKED:])
        found = self.view.nearby.breaches(self.landings(_MOST_CHECKED))
        self.breaches = tuple(breach for breach in found if unchecked.isdisjoint(breach.tasks))

    def landings(self, most: int | None = None) -> dict[str, Placement]:
        """Of the dragged tasks, the held one first, and of any others that a swap changes."""
        swapped = self.offer.changes if self.offer else ()
        return {name: self.landing(name) for name in (*self.names[:most], *swapped)}

    def landing(self, name: str) -> Placement:
        """The task and its slot after a drop."""
        if name not in self._landings:
            self._landings[name] = self._shifted(name, self.minutes)
        return self._landings[name]

    def _shifted(self, name: str, minutes: int) -> Placement:
        task, slot = self.view.problem.task_by_id[name], self._slots[name]
        if self.grip == START:
            return self._placing.resized(task, slot, slot.start + minutes, slot.end)
        if self.grip == END:
            return self._placing.resized(task, slot, slot.start, slot.end + minutes)
        if self.moves_a_piece:
            return self._placing.piece_moved(task, slot, self.since, minutes)
        return self._placing.moved(task, slot, minutes, self.group)

    def _offer(self, seat: Seat) -> Offer | None:
        """Work that is dragged along a person's row stays theirs, and so waits until they are on duty."""
        view, minutes = self.view, self.minutes
        if self.person is not None and not minutes:
            return view.giving.offer(view.problem.task_by_id[self.held], self._slots[self.held], seat, self.person)
        if not minutes or (self.person is None and seat.piece.start != self.since):
            return None
        wish = self.anchor + minutes
        if self.person is None:
            duty = view.roster.attendance.on_duty(view.problem.person_by_name[seat.person], wish, wish + 4 * WEEK)
            wish = duty[0][0] if duty else wish
        task, slot = self._shifted(self.held, wish - self.anchor)
        own = [piece for piece in slot.pieces if piece.group == seat.piece.group]
        if self.moves_a_piece:
            own = [piece for piece in own if piece.start >= self.since]
        if not own:
            return None
        piece = next((piece for piece in own if piece.end > wish), own[-1])
        return view.giving.offer_any_seat(task, slot, piece, self.person or seat.person)

    def spot_after(self) -> Spot:
        """On the piece that was held, where it lands."""
        slot = self.landing(self.held)[1]
        person = self.person or (self.seat.person if self.seat else None)
        if self.seat is not None and not self.minutes:
            return Spot(self.held, self.anchor, person)
        return Spot(self.held, self._new_start() if self.moves_a_piece else slot.start, person)

    def _new_start(self) -> int:
        slot = self.landing(self.held)[1]
        if not self.moves_a_piece:
            return slot.start
        pieces = self.view.roster.pieces(*self.landing(self.held))
        return min((piece.start for piece in pieces if piece.start >= self.since), default=self.since)

    def caption(self) -> Caption:
        text = self._what_happens()
        if self.refusal:
            return Caption(Verdict.REFUSED, f"{text}\n{self.refusal}")
        if warning := self._warning():
            return Caption(Verdict.BREAKS_A_RULE, f"{text}\n{warning}")
        return Caption(Verdict.FITS, text)

    def _warning(self) -> str:
        """The breach that matters most, if there is any, and what a drop does about it."""
        first = next((breach for breach in self.breaches if breach.rule not in _OF_BEING_BUSY), None)
        if self.offer is not None and self.offer.busy_with and first is None:
            return f"{self.offer.taker} is busy with {self.view.named(*self.offer.busy_with)}. {_STILL_POSSIBLE}"
        if not self.breaches:
            return ""
        more = f" (And {count(len(self.breaches) - 1, 'more conflict')}.)" if len(self.breaches) > 1 else ""
        if self.pushes and self.grip == MOVE and (too_early := next(filter(self._is_too_early, self.breaches), None)):
            return f"{too_early}{more} {_SLIPS}"
        return f"{first or self.breaches[0]}{more} {_STILL_POSSIBLE}"

    def _is_too_early(self, breach: Violation) -> bool:
        """Whether dragged work is ahead of work that it follows. That does not give way, as nothing is pushed back."""
        return breach.rule in _OF_ORDER and breach.tasks[0] in self.names and breach.tasks[-1] not in self.names

    def _what_happens(self) -> str:
        (task, slot), settings = self.landing(self.held), self.view.problem.settings
        what = task_name(task) if len(self.names) == 1 else count(len(self.names), "task")
        if self.grip != MOVE:
            worked = sum(end - start for start, end in self.view.roster.stretches(task, slot))
            return f"{what} takes {span(worked)}, until {moment(settings, slot.end)}"
        if self.seat is not None and self.person is not None and (self.refusal or not self.minutes):
            text = f"{what} to {self.person}"
            if slot.group != self._slots[self.held].group:
                text += f", with {slot.group or task.group}"
            if self.offer is not None and self.offer.swapped:
                text += f", and {self.view.named(*self.offer.swapped)} to {self.seat.person}"
            return text
        if self.refusal:
            return f"{what} to {moment(settings, self.anchor + self.minutes)}"
        if self.moves_a_piece:
            what = f"This piece of {what}"
        text = f"{what} to {moment(settings, self._new_start())}"
        company = [self.group] if self.group else []
        people = people_of(slot.pieces)
        if len(self.names) == 1 and people and set(people) != set(people_of(self._slots[task.id].pieces)):
            company.append(listing(people, 4))
        return f"{text}, with {': '.join(company)}" if company else text
