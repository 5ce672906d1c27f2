"""The document's Gantt: the views that are switched on, following its plan, selection and highlights."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from hangar_planner.gui.gantt.bars import Emphasis
from hangar_planner.gui.gantt.board import Board
from hangar_planner.gui.gantt.editable_pane import EditablePane
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, LOAD
from hangar_planner.gui.state.document import Document

MODES = (AIRCRAFT, GROUP, BAY, LOAD)
_MOST_LINKED = 5


class PlanBoard(Board):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._chain: tuple[str, ...] = ()
        self.by = {mode: EditablePane(mode, self.timeline, document) for mode in MODES}
        self.add(list(self.by.values()))
        document.opened.connect(self._start_over)
        document.changed.connect(self._show)
        document.selected.connect(self._emphasise)
        document.emphasised.connect(self._emphasise)
        document.emphasised.connect(self._show_chain)
        document.reveal.connect(self._reveal)

    def show_views(self, modes: set[str]) -> None:
        if modes != {mode for mode, pane in self.by.items() if not pane.isHidden()}:
            for mode, pane in self.by.items():
                pane.setVisible(mode in modes)
            self.share_height()

    def share_height(self) -> None:
        """By the number of rows, within reason."""
        problem = self._document.problem
        rows = {AIRCRAFT: len(problem.aircraft), BAY: len(problem.bays) * 0.8}
        self.splitter.setSizes([int(1000 * (2 + min(6, rows.get(mode, len(problem.groups))))) for mode in self.by])

    def split_by(self, what: str | None) -> None:
        self.by[AIRCRAFT].split = what
        self.by[AIRCRAFT].opened = set(self._document.view.aircraft_index) if what else set()
        self.by[AIRCRAFT].lay_out()

    def select_all(self) -> None:
        self._document.select(self._document.problem.task_by_id)

    def unfold(self) -> None:
        view = self._document.view
        self._open_rows({*view.aircraft_index, *view.group_index})

    def fold(self) -> None:
        self._open_rows(set())

    def _open_rows(self, names: set[str]) -> None:
        for pane in self.panes:
            pane.opened = set(names)
            pane.lay_out()

    def _start_over(self) -> None:
        self.timeline.is_fitted = True
        self.fold()
        self.share_height()

    def _show(self) -> None:
        for pane in self.panes:
            pane.show_plan(self._document.view)
        self._emphasise()
        self.frame()

    def _emphasise(self) -> None:
        document, view = self._document, self._document.view
        lit = document.chain or document.matches
        links = [
            link for name in document.selection[-_MOST_LINKED:] if name in view.index for link in view.links_of(name)
        ]
        links += [(view.index[earlier], view.index[later], False) for later, earlier in pairwise(document.chain)]
        ghosts = None
        if document.review is not None and document.schedule is not None:
            old = document.review.schedule
            ghosts = np.array(
                [(view.index[name], *old.slots[name][:2]) for name in document.schedule.moved_from(old)], np.int64
            ).reshape(-1, 3)
        emphasis = Emphasis(
            view.mask(document.selection), None if lit is None else ~view.mask(lit), ghosts, tuple(links)
        )
        for pane in self.panes:
            pane.emphasis = emphasis
            pane.viewport().update()

    def _show_chain(self) -> None:
        """A chain that is lit somewhere out of sight would only leave the Gantt grey."""
        view, chain, scale = self._document.view, self._document.chain, self.timeline.scale
        lit = view.mask(chain)
        if (
            chain
            and chain != self._chain
            and not ((view.end[lit] >= scale.first) & (view.start[lit] <= scale.last)).any()
        ):
            self._reveal(chain[0])
        self._chain = chain

    def _reveal(self, name: str) -> None:
        view = self._document.view
        if (k := view.index.get(name)) is not None:
            self.timeline.bring(int(view.start[k]), int(view.end[k]))
            for pane in self.panes:
                if pane.isVisible():
                    pane.bring(k)
