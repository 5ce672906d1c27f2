"""Turns what is typed or pasted in a table into an edit, or says why it cannot."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from hangar_planner.files import columns, table_edits
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.gui.dialogs.lists import show_faults
from hangar_planner.gui.dialogs.pasted_columns import ask_meanings
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.tables import clipboard, pasting, questions
from hangar_planner.gui.tables.models import RowsModel
from hangar_planner.gui.tables.pasted_project import paste_from_project
from hangar_planner.gui.tables.sheet_model import Entries, Key
from hangar_planner.gui.tables.sheet_view import SheetView
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import capital, count, listing

_PENDING = "Nothing changes until you press Enter or leave this row. Esc drops what you typed in it."


class TableEntry(QObject):
    """For one table. A row takes effect as a whole, when it is left. A paste does at once, all of it or none."""

    said = Signal(str)
    complained = Signal(str)
    """Why nothing was changed. An empty text takes that back."""

    def __init__(self, view: SheetView, document: Document, editing: Editing) -> None:
        super().__init__(view)
        self._view = view
        self._document = document
        self._editing = editing
        self._is_asking = False
        view.finish_row = self.finish_row
        view.paste_asked.connect(self._paste)
        view.clear_asked.connect(self._clear)
        view.fill_asked.connect(self._fill_down)
        view.spread_asked.connect(self._fill)
        view.fixed_cell_typed.connect(self._explain_fixed_cell)
        view.sheet.pending_changed.connect(self.report_pending)

    def finish_row(self) -> bool:
        """Applies the row that is being typed, if any. If it cannot be used, it stays as typed, with the reason."""
        view, model = self._view, self._view.sheet
        if self._is_asking:
            return False
        view.end_entry()
        if model.pending is not None:
            self._catch_up()
        pending = model.pending
        if pending is None:
            return True
        if not pending.texts:
            model.set_pending(None)
            return True
        try:
            problem = self._edited({pending.row: pending.texts})
        except FileError as error:
            fault = error.findings[0]
            if isinstance(error.__cause__, questions.Withdrawn) and len(pending.texts) == 1:
                model.set_pending(None)
                self.complained.emit(f"Not changed. {fault}")
                return False
            self.complained.emit(f"Not changed yet. {_about_cell(fault)} Put it right, or press Esc to drop the entry.")
            across = self._column_of(fault)
            view.go_to(
                model.order.index(pending.row), max(0, view.currentIndex().column()) if across is None else across
            )
            return False
        self._apply(f"Add a row to {model.name}" if model.has_new_row else f"Edit {model.name}", problem, [pending.row])
        return True

    def _edited(self, entries: Entries) -> Problem:
        """Asks whatever the entries leave open. Raises FileError if they cannot be used, or it is not answered."""
        model = self._view.sheet
        problem = model.edited(entries)
        self._is_asking = True
        try:
            return questions.settled(self._view, model.view.problem, problem)
        except EditError as error:
            raise FileError(str(error)) from error
        finally:
            self._is_asking = False

    def _column_of(self, fault: Remark) -> int | None:
        names = [getattr(key, "name", key) for key in self._view.sheet.keys]
        return names.index(fault.column) if fault.column is not None and fault.column in names else None

    def report_pending(self) -> None:
        """Tells at once of a cell that cannot be read. What is only missing may still be typed."""
        model = self._view.sheet
        self.complained.emit("")
        if model.pending is None:
            self.said.emit("")
            return
        if not model.pending.texts:
            return
        self.said.emit(_PENDING)
        try:
            model.edited({model.pending.row: model.pending.texts})
        except FileError as error:
            for fault in error.findings:
                across = self._column_of(fault)
                if across is not None and model.keys[across] in model.pending.texts:
                    self.complained.emit(_about_cell(fault))
                    break

    def _apply(self, text: str, problem: Problem, rows: Sequence[int] = ()) -> None:
        model = self._view.sheet
        model.kept.update(rows)
        model.set_pending(None)
        known = self._document.view.group_index
        self._change(text, problem)
        if new := [group for group in problem.members if group not in known]:  # perhaps by a slip of the keys
            self.said.emit(f"No task needs {listing(new)} yet. It is new in {capital(model.view.terms.group_plural)}.")
        self._catch_up()

    def _change(self, text: str, problem: Problem) -> None:
        self._editing.edit(text, problem)

    def _paste(self) -> None:
        self._catch_up()
        rows = clipboard.rows_of(QApplication.clipboard().text())
        try:
            if self._view.sheet.name == columns.TASKS.name and self._pasted_from_project(rows):
                return
            entries = self._pasted(rows)
        except FileError as error:
            self.complained.emit(f"Nothing was pasted. {error}")
            return
        if entries is not None:
            self._enter(entries, "Paste")

    def _pasted_from_project(self, rows: list[list[str]]) -> bool:
        """False if the rows are to be pasted as plain cells."""
        said = paste_from_project(self._view, rows, self._document, self._editing)
        if said:
            self._view.sheet.set_pending(None)
            self._catch_up()
            self.said.emit(said)
        return said is not None

    def _pasted(self, rows: list[list[str]]) -> Entries | None:
        """None if the planner cancels. Raises FileError if the cells do not fit."""
        view = self._view
        model, chosen = view.sheet, view.chosen_cells()
        meanings: Mapping[str, Key] | None = {}
        if isinstance(model, RowsModel) and (unknown := pasting.unknown_headers(model, rows)):
            meanings = ask_meanings(view, model.table, unknown, model.keys_for(rows[0]) or ())
        return None if meanings is None else pasting.pasted(model, chosen, rows, meanings)

    def _clear(self) -> None:
        self._catch_up()
        self._enter(pasting.filled(self._view.sheet, self._view.chosen_cells(), ""), "Clear")

    def _fill(self, text: str) -> None:
        """Takes effect at once, also within the pending row."""
        self._catch_up()
        model = self._view.sheet
        entries = pasting.filled(model, self._view.chosen_cells(), text)
        is_one_row = model.pending is not None and set(entries) == {model.pending.row}
        self._enter(entries, "Fill")
        if is_one_row:
            self.finish_row()

    def _fill_down(self) -> None:
        self._catch_up()
        self._enter(pasting.filled_down(self._view.sheet, self._view.chosen_cells()), "Fill down")

    def _enter(self, entries: Entries, verb: str) -> None:
        """Cells of the pending row alone join it. Any others take effect now, together with that row."""
        model = self._view.sheet
        fixed = {key for texts in entries.values() for key in texts if not model.is_editable(key)}
        usable = {
            place: {key: text for key, text in texts.items() if key not in fixed} for place, texts in entries.items()
        }
        usable = {place: texts for place, texts in usable.items() if texts}
        pending = model.pending
        if not usable:
            if fixed:
                self.complained.emit(f"Not changed. {model.why_fixed(fixed.pop())}")
            return
        if pending is not None and set(usable) == {pending.row}:
            model.type_in(pending.row, usable[pending.row])
            return
        if pending is not None and pending.texts:
            usable[pending.row] = pending.texts | usable.get(pending.row, {})
        try:
            problem = self._edited(usable)
        except FileError as error:
            if len(error.findings) > 1:
                show_faults(self._view, "Nothing was changed, because some cells cannot be used.", error.findings)
            else:
                self.complained.emit(f"Not changed. {error.findings[0]}")
            return
        self._apply(f"{verb} in {model.name}", problem, list(usable))
        if fixed:
            self.said.emit(f"Some cells were left out. {model.why_fixed(fixed.pop())}")

    def _explain_fixed_cell(self) -> None:
        model = self._view.sheet
        self.complained.emit(model.why_fixed(model.keys[self._view.currentIndex().column()]))

    def _catch_up(self) -> None:
        self._view.sheet.show(self._document.view)

    def add_row(self) -> None:
        """Begins an empty row, once any pending one is finished."""
        if self.finish_row():
            self._catch_up()
            self._view.begin_row()
        self._view.setFocus()

    def remove_rows(self) -> None:
        """Those with a selected cell."""
        model = self._view.sheet
        assert isinstance(model, RowsModel)
        self._catch_up()
        chosen = {model.order[down] for down in self._view.chosen_rows()}
        stored = {place for place in chosen if place < model.size()}
        if not chosen:
            self.complained.emit("Select the rows to remove first.")
        elif not stored:
            model.set_pending(None)
        else:
            try:
                problem = table_edits.without_rows(self._document.problem, model.table, stored)
            except EditError as error:
                self.complained.emit(f"Not removed. {error}")
            else:
                self._apply(f"Remove {count(len(stored), 'row')} from {model.name}", problem)


def _about_cell(fault: Remark) -> str:
    return f"{fault.column}: {fault.message}" if fault.column else fault.message
