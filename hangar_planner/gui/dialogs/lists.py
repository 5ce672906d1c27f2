"""Lists that the planner must see whole: a file's faults, the reasons for no plan, what an update would change."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QWidget

from hangar_planner.files.differences import Difference
from hangar_planner.files.errors import Remark
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.widgets import Label, ListTable, ask, column
from hangar_planner.model.wording import capital

Table = tuple[Sequence[str], Sequence[Sequence[object]]]


def remarks_table(remarks: Sequence[Remark]) -> Table:
    """A file's faults or notes, each with the cell that it is about."""
    return ("Sheet", "Row", "Column", "What"), [(r.sheet, r.row, r.column, r.message) for r in remarks]


def differences_table(differences: Sequence[Difference]) -> Table:
    return ("Sheet", "Row", "Column", "Change"), [(d.sheet, d.row, d.column, _change(d)) for d in differences]


def _change(difference: Difference) -> str:
    """In one cell, which wraps, so that no long value pushes the new one out of sight."""
    old, new = difference.old, difference.new
    if difference.column:
        return f"{old or '(empty)'}  →  {new or '(empty)'}"
    if new == "removed" and old != "present":
        return f"Removed: {old}"
    return capital(new)


class ListDialog(Dialog):
    """With a `verb` it asks whether to go on. Without, it only tells."""

    def __init__(self, parent: QWidget, heading: str, table: Table, verb: str | None = None) -> None:
        super().__init__(parent, "Hangar Planner")
        self.heading, self.table = Label(heading, bold=True, wrap=True), ListTable("Details", wrap=True)
        buttons = QDialogButtonBox()
        if verb:
            buttons.addButton(QDialogButtonBox.StandardButton.Cancel)
        self.main_button = buttons.addButton(verb or "Close", QDialogButtonBox.ButtonRole.AcceptRole)
        text = "\n".join("\t".join("" if cell is None else str(cell) for cell in row) for row in table[1])
        buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(
            lambda: QApplication.clipboard().setText(text)
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(self.heading, self.table, buttons, margin=16, spacing=10, grow=self.table))
        self.resize(820, min(520, 220 + 36 * len(table[1])))
        self.table.fill(*table)

    def confirmed(self) -> bool:
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted


def show_faults(parent: QWidget, heading: str, faults: Sequence[Remark]) -> None:
    if len(faults) == 1:
        ask(parent, heading, str(faults[0]), warning=True)
    else:
        ListDialog(parent, heading, remarks_table(faults)).confirmed()


def show_reasons(parent: QWidget, heading: str, reasons: Sequence[str]) -> None:
    ListDialog(parent, heading, (("",), [(reason,) for reason in reasons])).confirmed()
