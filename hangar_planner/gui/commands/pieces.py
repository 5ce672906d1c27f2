"""What can be done to the pieces and the people of the task that was selected last."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu

from hangar_planner.gui.commands.edit_commands import EditCommands
from hangar_planner.gui.common.widgets import menu_text
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.gui.gantt.menus import add_submenu, add_switch
from hangar_planner.gui.state.document import Spot
from hangar_planner.gui.state.editing import Gift
from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.giving import Offer, Seat, seat_at, seats_of
from hangar_planner.model.pieces import people_of
from hangar_planner.model.placing import Placement, open_from
from hangar_planner.model.roster import needs_in
from hangar_planner.model.sections import is_split, sections_of
from hangar_planner.model.wording import count, period, task_name

_MOST_IN_ONE_LIST = 20


class Pieces(EditCommands):
    """Each command is one step of undo, and acts on the piece at the document's spot."""

    @property
    def _spot(self) -> Spot:
        spot = self._document.spot
        assert spot is not None
        return spot

    @property
    def _current(self) -> Placement:
        view = self._document.view
        k = view.index[self._spot.task]
        return view.tasks[k], view.slots[k]

    @property
    def has_work_ahead(self) -> bool:
        if self._document.spot is None:
            return False
        task, slot = self._current
        return open_from(self._document.problem, task, slot) < slot.end

    @property
    def may_split(self) -> bool:
        return self.has_work_ahead and self._document.problem.may_split(self._current[0])

    @property
    def is_split(self) -> bool:
        view = self._document.view
        return self.has_work_ahead and is_split(view.problem, view.roster, *self._current)

    def split(self) -> None:
        """Asks when, and suggests the middle of the piece."""
        with self._editing.holding():
            view, (task, slot) = self._document.view, self._current
            about = (
                f"It runs {period(view.problem.settings, slot.start, slot.end)}. Nothing moves until you drag a piece."
            )
            form = Form(self._window, f"Split {task.id}", about, "Split")
            when = form.moment_during("Split at", view.problem, self._middle(), view.roster.stretches(task, slot))

            def checked() -> int:
                view.placing.split(task, slot, when())
                return when()

            if (minute := form.answer(checked)) is not None:
                self.split_at(minute)

    def _middle(self) -> int:
        """Of the longest stretch that is still ahead, at a quarter of an hour if it is long enough."""
        view, (task, slot) = self._document.view, self._current
        since = open_from(view.problem, task, slot)
        stretches = [(max(since, piece.start), piece.end) for piece in view.roster.pieces(task, slot)]
        start, end = max(stretches, key=lambda stretch: stretch[1] - stretch[0], default=slot[:2])
        half = (end - start) // 2
        return start + (half // 15 * 15 or half)

    def split_at(self, minute: int) -> None:
        spot = self._spot._replace(minute=minute)
        if self._place(f"Split {spot.task}", partial(self._document.view.placing.split, *self._current, minute)):
            self._document.point_at(spot)
            self.said.emit(f"{spot.task} is split, and its Can split is on. Each piece can now be dragged by itself.")

    def join(self) -> None:
        spot, start = self._spot, self._current[1].start
        if self._place(f"Join {spot.task}", partial(self._document.view.placing.joined, *self._current)):
            self._document.point_at(spot._replace(minute=start))

    def fill_crews(self, menu: QMenu) -> None:
        view, (task, slot) = self._document.view, self._current
        since = max(view.placing.piece_at(task, slot, self._spot.minute), open_from(view.problem, task, slot))
        choices, sections = task.done_by(slot.group).crew_choices, sections_of(view.roster, task, slot, since)
        if len(choices) == 1 or not sections:
            _add_remark(menu, "Only a task with Man-hours and Max crews can have other crews")
            return
        for crews in choices[:_MOST_IN_ONE_LIST]:
            text = f"Put {count(crews, 'crew')} on a piece of {task.id}"
            change = partial(view.placing.with_crews, task, slot, since, crews)
            add_switch(menu, count(crews, "crew"), partial(self._place, text, change), is_on=crews == sections[0].crews)

    def fill_takers(self, menu: QMenu) -> None:
        """Where it is not clear whose piece is meant, each has a menu of its own."""
        problem, spot, (task, slot) = self._document.problem, self._spot, self._current
        meant = seat_at(problem, task, slot, spot.minute, spot.person)
        seats = [meant] if meant else seats_of(problem, task, slot)
        if (group := slot.group or task.group) not in problem.members and not seats:
            _add_remark(menu, f"{task.id} is done by {group}, which has no named people")
        elif not seats:
            _add_remark(menu, f"Nobody is named for what is left of {task.id}")
        for seat in seats:
            title = f"{seat.person}, {period(problem.settings, seat.piece.start, seat.piece.end)}"
            if len(seats) == 1:
                _add_remark(menu, f"In place of {title}")
                self._fill_offers(seat, menu)
            else:
                add_submenu(menu, menu_text(f"In place of {title}"), partial(self._fill_offers, seat))

    def _fill_offers(self, seat: Seat, menu: QMenu) -> None:
        offers = self._document.view.giving.offers(*self._current, seat)
        able = [offer for offer in offers if not offer.obstacle]
        unable = [offer for offer in offers if offer.obstacle]

        def fill(some: list[Offer], menu: QMenu) -> None:
            for offer in some:
                text = menu_text(f"{offer.taker}\t{self._offer_words(offer, seat)}")
                menu.addAction(text, partial(self._give, seat, offer.taker)).setEnabled(not offer.obstacle)

        fill(able[:_MOST_IN_ONE_LIST], menu)
        if more := able[_MOST_IN_ONE_LIST:]:
            add_submenu(menu, f"{len(more)} more", partial(fill, more))
        if not able:
            _add_remark(menu, "Nobody else can take it")
        menu.addSeparator()
        if len(offers) <= _MOST_IN_ONE_LIST:
            fill(unable, menu)
        elif unable:
            add_submenu(menu, f"{len(unable)} who cannot, and why", partial(fill, unable))

    def _offer_words(self, offer: Offer, seat: Seat) -> str:
        if offer.obstacle:
            return offer.obstacle
        words = "is free"
        if offer.swapped:
            words = f"swaps, and {seat.person} takes {self._document.view.named(*offer.swapped)}"
        elif offer.busy_with:
            words = f"is busy with {self._document.view.named(*offer.busy_with)}"
        groups = self._document.problem.person_by_name[offer.taker].groups
        if seat.piece.group not in groups:
            task, slot = offer.changes[self._spot.task]
            words += f", and {slot.group or task.group} does all of it"
        return words

    def _give(self, seat: Seat, taker: str) -> None:
        """Asks anew, since a solve may have changed the plan while the menu was open."""
        task, slot = self._current
        if seat.piece not in slot.pieces:
            return self.said.emit("The plan has changed meanwhile, so nothing was given away.")
        offer = self._document.view.giving.offer(task, slot, seat, taker)
        if offer.obstacle:
            return self.said.emit(f"{task.id} stays as it was. {taker} {offer.obstacle}.")
        gift = Gift(task.id, taker, offer.busy_with)
        if not self._editing.place(f"Give {task_name(task)} to {taker}", offer.changes, gift=gift):
            return None
        self._document.point_at(Spot(task.id, seat.piece.start, taker))
        return self._say_swap(task.id, seat.person, offer)

    def fill_pins(self, menu: QMenu) -> None:
        """First those who are on it, led by the person whose piece is meant. Who cannot be pinned comes last."""
        problem, (task, slot) = self._document.problem, self._current
        giving = self._document.view.giving
        if task.is_recorded:
            _add_remark(menu, f"{task.id} has started")
            return
        on_it = sorted({*task.pinned_people, *people_of(slot.pieces)}, key=lambda one: (one != self._spot.person, one))
        members = (name for group, _ in needs_in(task, slot) for name in problem.members.get(group, ()))
        others = [name for name in dict.fromkeys(members) if name not in on_it]

        def fill(names: list[str], menu: QMenu) -> None:
            unpinned = (name for name in names if name not in task.pinned_people)
            obstacles = {name: why for name in unpinned if (why := giving.pin_obstacle(task, slot, name))}
            for name in (name for name in names if name not in obstacles):
                add_switch(menu, menu_text(name), partial(self._switch_pin, name), is_on=name in task.pinned_people)
            for name, why in obstacles.items():
                _add_remark(menu, f"{name}\t{why}")

        fill(on_it, menu)
        if others:
            add_submenu(menu, "Somebody else", partial(fill, others))
        elif not on_it:
            _add_remark(menu, f"{slot.group or task.group} has no people")

    def _switch_pin(self, person: str) -> None:
        view, (task, slot) = self._document.view, self._current
        if person in task.pinned_people:
            free = replace(task, pinned_people=tuple(name for name in task.pinned_people if name != person))
            self._editing.edit(f"Unpin {person} from {task.id}", edits.with_tasks(view.problem, [free]))
        else:
            self._place(
                f"Pin {person} to {task_name(task)}", partial(view.placing.with_person_pinned, task, slot, person)
            )

    def _place(self, text: str, change: Callable[[], Placement]) -> bool:
        """False if the change cannot be made, and then it says why."""
        try:
            task, slot = change()
        except EditError as error:
            self.said.emit(str(error))
            return False
        self._editing.place(text, {task.id: (task, slot)})
        return True


def _add_remark(menu: QMenu, text: str) -> None:
    menu.addAction(menu_text(text)).setEnabled(False)
