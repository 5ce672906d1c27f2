"""The view by person on screen, in which a piece can be dragged to somebody else."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hangar_planner.gui.gantt.dragging import MOVE, Drag
from hangar_planner.gui.gantt.editable_pane import EditablePane
from hangar_planner.gui.gantt.layout import PERSON, Layout, Row
from hangar_planner.gui.gantt.people_layout import PeopleLayout
from hangar_planner.gui.gantt.timeline import Timeline
from hangar_planner.gui.state.document import Document, Spot

_STRAIGHT = 14
"""A hand that goes to another row strays by so many pixels without meaning another time."""


class PeoplePane(EditablePane):
    """Its groups are unfolded until the planner folds them, so here `opened` holds those that are folded."""

    def __init__(self, timeline: Timeline, document: Document) -> None:
        super().__init__(PERSON, timeline, document)
        self.setAccessibleDescription(
            "Arrows select a piece. Ctrl+Up and Ctrl+Down give it to another person, "
            "Ctrl+Left and Ctrl+Right move it, Enter drops it."
        )

    @property
    def _people(self) -> PeopleLayout:
        rows = self.rows
        assert isinstance(rows, PeopleLayout)
        return rows

    def _new_rows(self, room: int) -> Layout:
        return PeopleLayout(self.display, self.unit, folded=self.opened)

    def _is_close_up(self) -> bool:
        return False

    def _period_in_view(self) -> None:
        return None

    def unfold_all(self) -> None:
        self.open_rows(set())

    def fold_all(self) -> None:
        self.open_rows(set(self.view.group_index))

    def toggle(self, owner: str) -> None:
        """A group, or that of a person."""
        by_group = self.display.people
        if owner not in by_group:
            owner = next((group for group, names in by_group.items() if owner in names), owner)
        super().toggle(owner)

    def bring(self, k: int) -> None:
        seats = self.view.people.seats
        people = [self.view.problem.people[person].name for person in seats.person[seats.task == k]]
        if people and not self.rows.lane[k]:
            self.bring_person(people[0])
        if (bar := self._current_bar) is not None and self.rows.bars.task[bar] == k:
            self.bring_person(self._people.person_of(bar))
        else:
            self.scroll_to(k)

    def bring_person(self, name: str) -> None:
        """Scrolls to their row, and unfolds their group for that."""
        if groups := {group for group, names in self.display.people.items() if name in names} & self.opened:
            self.open_rows(self.opened - groups)
        if (row := self._people.row_of.get(name)) is not None:
            self._scroll_to_show(row.top, row.height)

    @property
    def _current_bar(self) -> int | None:
        """That of the spot's person if it has one, and the last to begin by the spot's minute."""
        spot, bars = self._document.spot, self.rows.bars
        if spot is None or not len(own := np.flatnonzero(bars.task == self.view.index.get(spot.task, -1))):
            return None
        found = [bar for bar in own.tolist() if self._people.person_of(bar) == spot.person] or own.tolist()
        found.sort(key=lambda bar: bars.start[bar])
        latest = max((bars.start[bar] for bar in found if bars.start[bar] <= spot.minute), default=0)
        return next((bar for bar in found if bars.start[bar] == latest), found[0])  # type: ignore[no-any-return]

    def _spot_on(self, bar: int, minute: int) -> Spot:
        return super()._spot_on(bar, minute)._replace(person=self._people.person_of(bar))

    def _spot_for_keys(self) -> Spot | None:
        bar = self._current_bar
        return None if bar is None else self._spot_on(bar, int(self.rows.bars.start[bar]))

    def current_area(self) -> QRectF | None:
        return None if (bar := self._current_bar) is None else self.stage.area_of(bar)

    def _has_several_pieces(self, k: int) -> bool:
        return bool(np.count_nonzero(self.rows.bars.task == k) > 1)

    def link_handle(self, *, at_start: bool = False) -> QPointF | None:
        """Links are between whole tasks, which have no one bar here."""
        return None

    def _steer(self, drag: Drag, minutes: int, row: Row | None) -> None:
        person = row.owner if row is not None and row.kind == PERSON else drag.person
        is_other = drag.seat is not None and person not in (None, drag.seat.person)
        if is_other and abs(self._to.x() - self._from.x()) < _STRAIGHT:
            minutes = 0
        drag.steer(minutes, None, person)

    def _steer_by_keys(self, drag: Drag, minutes: int, down: int) -> None:
        names, person = list(self._people.row_of), None
        if drag.seat is not None and drag.grip == MOVE and (now := drag.person or drag.seat.person) in names:
            person = names[(names.index(now) + down) % len(names)]
            self.bring_person(person)
        drag.steer(minutes, None, person)

    def _step(self, k: int | None, across: int, down: int) -> None:
        """Selects the person's next piece, or the nearest one in the row above or below."""
        (_, lane, start, end), bar, scale = self.rows.bars, self._current_bar, self.timeline.scale
        if bar is None:
            out_of_sight = (end < scale.first) | (start > scale.last)
            bar = int(np.lexsort((start, lane, out_of_sight))[0])
        elif across:
            people = self.view.people.seats.person[self._people.seats]
            if 0 <= bar + across < len(people) and people[bar + across] == people[bar]:
                bar += across
        elif len(beyond := np.flatnonzero((lane - lane[bar]) * down > 0)):
            nearest = np.lexsort((np.abs(start[beyond] - start[bar]), np.abs(lane[beyond] - lane[bar])))[0]
            bar = int(beyond[nearest])
        self._go_to(self._spot_on(bar, int(start[bar])), (int(start[bar]), int(end[bar])))
