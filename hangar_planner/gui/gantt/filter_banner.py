"""The strip above the Gantt that says what a filter lets through."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from hangar_planner.gui.common.widgets import Label, button, row
from hangar_planner.gui.gantt.display import Display
from hangar_planner.model.wording import count, listing


class FilterBanner(QFrame):
    """Is only there while a filter is on."""

    def __init__(self, clear: Callable[[], None]) -> None:
        super().__init__(objectName="filter")
        self.label = Label(bold=True, elide=True)
        content = row(button("Clear filter", clear), self.label, grow=self.label)
        content.setContentsMargins(8, 1, 8, 1)
        self.setLayout(content)
        self.hide()

    def follow(self, display: Display) -> None:
        self.setVisible(bool(display.only))
        if not display.only:
            return
        wanted = " · ".join(listing(sorted(names), 4) for names in display.only.values())
        text = f"Only {wanted}: {display.matching.sum():,} of {count(len(display.matching), 'task')}"
        if spared := [display.view.tasks[k].id for k in (display.shown & ~display.matching).nonzero()[0]]:
            text += f", and also {listing(spared, 3)}"
        self.label.say(text)
