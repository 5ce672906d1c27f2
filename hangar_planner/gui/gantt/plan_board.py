"""The document's Gantt: the views that are switched on, following its plan, selection and highlights."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPoint

from hangar_planner.gui.common import preferences
from hangar_planner.gui.gantt.board import Board
from hangar_planner.gui.gantt.display import Display, Filter
from hangar_planner.gui.gantt.editable_pane import EditablePane
from hangar_planner.gui.gantt.filter_banner import FilterBanner
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, PERSON
from hangar_planner.gui.gantt.nights import night_folds
from hangar_planner.gui.gantt.people_layout import places_only_in
from hangar_planner.gui.gantt.people_pane import PeoplePane
from hangar_planner.gui.gantt.stage import Emphasis
from hangar_planner.gui.state.document import Document
from hangar_planner.model.problem import DAY
from hangar_planner.model.steps import Stretch

MODES = (AIRCRAFT, GROUP, PERSON, BAY)
_MOST_LINKED = 5
_MOST_SINGLED_OUT = 100
"""More tasks in conflict than these would bury the folded rows, whose loads show the overbooking better."""
_BEFORE_NOW, _AFTER_NOW = DAY, 4 * DAY


class PlanBoard(Board):
    """The meaning of colour and the folding of nights outlast the file. A filter and the switch for links do not."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._chain: tuple[str, ...] = ()
        self._colour_by: str = preferences.recall("colour by", "")
        self.folds_nights: bool = preferences.recall("fold nights", False)
        self._only: Filter = {}
        self._is_new = False
        self.shows_all_links = False
        self.display = Display(document.view)
        self.banner = FilterBanner(self.clear_filter)
        self._column.insertWidget(0, self.banner)
        self.people = PeoplePane(self.timeline, document)
        self.by = {
            mode: self.people if mode == PERSON else EditablePane(mode, self.timeline, document) for mode in MODES
        }
        self.add(list(self.by.values()))
        document.opened.connect(self._start_over)
        document.changed.connect(self._show)
        document.selected.connect(self._emphasise)
        document.emphasised.connect(self._emphasise)
        document.emphasised.connect(self._show_chain)
        document.reveal.connect(self.reveal)

    def show_views(self, modes: set[str]) -> None:
        if modes != {mode for mode, pane in self.by.items() if not pane.isHidden()}:
            loses_keys = any(pane.hasFocus() and mode not in modes for mode, pane in self.by.items())
            for mode, pane in self.by.items():
                pane.setVisible(mode in modes)
            if loses_keys:
                self.take_keys()
            self._give_legend(next((pane for pane in self.panes if pane.mode in modes), self.panes[0]))
            self.share_height()

    def take_keys(self) -> None:
        """Gives the focus to the first view that is shown."""
        if pane := next((pane for pane in self.panes if pane.isVisible()), None):
            pane.setFocus()

    def place_for_menu(self) -> QPoint:
        """On the screen: below the current piece, in the view that has the keys or else the first that is shown."""
        shown = [pane for pane in self.by.values() if pane.isVisible()] or [self.by[AIRCRAFT]]
        pane = next((pane for pane in shown if pane.hasFocus()), shown[0])
        area, viewport = pane.current_area(), pane.viewport()
        point = area.bottomLeft().toPoint() if area is not None else viewport.rect().center()
        return viewport.mapToGlobal(point if viewport.rect().contains(point) else viewport.rect().center())

    def share_height(self) -> None:
        """By the height that the folded rows need, within reason."""
        view = self._document.view
        aircraft_row = 1.0 if view.keeps_bars else 1.77
        rows = {
            AIRCRAFT: min(6, len(self.display.owners(AIRCRAFT))) * aircraft_row,
            GROUP: min(8, len(self.display.owners(GROUP))),
            PERSON: min(24, len(view.problem.people) + len(view.problem.members)),
            BAY: min(4, len(view.problem.bays)) * 1.4,
        }
        self.splitter.setSizes([int(1000 * (1 + max(1, rows[mode]))) for mode in self.by])

    def split_by(self, what: str | None) -> None:
        """Gives each 'zone' or 'phase' of an unfolded aircraft a row of its own."""
        self.by[AIRCRAFT].split = what
        self.by[AIRCRAFT].open_rows(set(self._document.view.aircraft_index) if what else set())

    def unfold(self) -> None:
        for pane in self.panes:
            pane.unfold_all()

    def fold(self) -> None:
        for pane in self.panes:
            pane.fold_all()

    def colour_by(self, meaning: str) -> None:
        self._colour_by = meaning
        preferences.remember("colour by", meaning)
        self._show()

    def switch_nights(self) -> None:
        self.folds_nights = not self.folds_nights
        preferences.remember("fold nights", self.folds_nights)
        self._show()

    def switch_links(self) -> None:
        self.shows_all_links = not self.shows_all_links
        self._emphasise()

    def switch_filter(self, by: str, name: str) -> None:
        """Adds this aircraft, group, person, zone, phase or status to those that are shown, or takes it out."""
        self._filter({**self._only, by: self._only.get(by, frozenset()) ^ {name}})

    def show_only(self, by: str, name: str) -> None:
        self._filter({by: frozenset({name})})

    def clear_filter(self) -> None:
        self._filter({})

    def _filter(self, only: Filter) -> None:
        """Hidden tasks leave the selection, so that no command reaches what cannot be seen."""
        self._only = only
        self._show_sparing(())
        self.share_height()
        self._select_shown(self._document.selection)

    def select_all(self) -> None:
        self._select_shown(self._document.problem.task_by_id)

    def _select_shown(self, names: Iterable[str]) -> None:
        view = self._document.view
        hidden = {view.tasks[k].id for k in np.flatnonzero(~self.display.shown)}
        self._document.select(name for name in names if name not in hidden)

    def go_to_now(self) -> None:
        """Shows the days around Now, or stays as close up as the planner already is."""
        now, scale = self._document.problem.settings.now, self.timeline.scale
        if now is None:
            return
        if scale.last - scale.first < _BEFORE_NOW + _AFTER_NOW:
            self.timeline.place(now, scale.left + (scale.right - scale.left) / 5, scale.pixels_a_minute)
        else:
            self.timeline.show_period(now - _BEFORE_NOW, now + _AFTER_NOW)

    def _start_over(self) -> None:
        self.timeline.is_fitted = True
        self._only = {}
        self._is_new = True
        self.shows_all_links = self._document.state.has_foreign_dates or any(
            task.links for task in self._document.problem.tasks
        )
        for pane in self.panes:
            pane.start_over()

    def _show(self) -> None:
        """An edit does not make a selected task vanish, although it may no longer match the filter."""
        self._show_sparing(self._document.selection)

    def _show_sparing(self, spared: Iterable[str]) -> None:
        view = self._document.view
        self.display = Display(view, self._colour_by, self._only, spared)
        self.folds = night_folds(view) if self.folds_nights else None
        self.banner.follow(self.display)
        for pane in self.panes:
            pane.show_plan(self.display)
        self._emphasise()
        self.frame()
        if self._is_new and view.tasks:
            self._is_new = False
            self.share_height()
            self._begin_around_now()

    def _begin_around_now(self) -> None:
        """For a plan that is under way, unless the whole of it is as easy to read."""
        view = self._document.view
        now, (first, last) = view.problem.settings.now, view.extent
        if now is not None and first < now < last and last - first > _BEFORE_NOW + _AFTER_NOW:
            self.timeline.show_period(now - _BEFORE_NOW, now + _AFTER_NOW)

    def _emphasise(self) -> None:
        document, view = self._document, self._document.view
        lit = document.chain or document.matches
        links = [
            link for name in document.selection[-_MOST_LINKED:] if name in view.index for link in view.links_of(name)
        ]
        links += [
            view.links.in_chain(view.index[earlier], view.index[later]) for later, earlier in pairwise(document.chain)
        ]
        selected = view.mask(document.selection)
        dimmed = None if lit is None else ~view.mask(lit)
        singled_out = selected.copy()
        if view.in_conflict.sum() <= _MOST_SINGLED_OUT:
            singled_out |= view.in_conflict
        if dimmed is not None:
            singled_out |= ~dimmed
        ghosts = None
        former_places: dict[str, list[Stretch]] = {}
        if document.review is not None and document.schedule is not None:
            old = document.review.schedule
            ghosts = np.array(
                [(view.index[name], *old.slots[name][:2]) for name in document.schedule.moved_from(old)], np.int64
            ).reshape(-1, 3)
            singled_out[ghosts[:, 0]] = True
            singled_out |= view.mask(view.index.keys() - old.slots.keys())
            for k, slot in enumerate(view.slots):
                was = old.slots.get(view.tasks[k].id, slot)
                if was is not slot and (was.group, was.pieces) != (slot.group, slot.pieces):
                    singled_out[k] = True
                    for person, start, end in places_only_in(was, slot):
                        former_places.setdefault(person, []).append((start, end))
        emphasis = Emphasis(selected, dimmed, ghosts, tuple(links), singled_out, former_places, self.shows_all_links)
        for pane in self.panes:
            pane.emphasis = emphasis
            pane.viewport().update()

    def _show_chain(self) -> None:
        """A chain that is lit somewhere out of sight would only leave the Gantt grey."""
        view, chain, scale = self._document.view, self._document.chain, self.timeline.scale
        lit, is_new = view.mask(chain), chain != self._chain
        self._chain = chain
        if lit.any() and is_new and not ((view.end[lit] >= scale.first) & (view.start[lit] <= scale.last)).any():
            # It runs back in time, so its latest task goes near the right edge.
            self.timeline.place(
                view.end[lit].max(), scale.right - (scale.right - scale.left) / 10, scale.pixels_a_minute
            )
            for pane in self.panes:
                if pane.isVisible():
                    pane.scroll_to(view.index[chain[0]])

    def reveal(self, name: str) -> None:
        view = self._document.view
        if (k := view.index.get(name)) is not None:
            if not self.display.shown[k]:
                self._show_sparing([name, *self._document.selection])
            self.timeline.bring(int(view.start[k]), int(view.end[k]))
            for pane in self.panes:
                if pane.isVisible():
                    pane.bring(k)
