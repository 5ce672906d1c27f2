"""Asks what pasted columns are whose headers the table does not know."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from PySide6.QtWidgets import QWidget

from hangar_planner.files.columns import Column, Table
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.model.edits import EditError

_OWN = "My own: it does not steer the plan"
_SAMPLE_LENGTH = 24


def ask_meanings(
    parent: QWidget, table: Table, unknown: Mapping[str, Sequence[str]], taken: Collection[object]
) -> dict[str, Column] | None:
    """The column for each header that is given one; None if the paste is cancelled.

    `unknown` has the filled cells under each header, and `taken` the columns that other pasted headers name.
    """
    form = Form(parent, "Paste", f"{table.name} has no columns with these headers. Say what each holds.", "Paste")
    offered = [_OWN, *(column.name for column in table.columns if column not in taken)]
    answers = {
        header: form.choice(f"{header} ({cells[0][:_SAMPLE_LENGTH]})", offered) for header, cells in unknown.items()
    }

    def meanings() -> dict[str, Column]:
        chosen = {header: table[answer()] for header, answer in answers.items() if answer() != _OWN}
        if len(set(chosen.values())) < len(chosen):
            raise EditError("Two of them are read as the same column. Choose another for one.")
        return chosen

    return form.answer(meanings)
