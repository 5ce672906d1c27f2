"""A field for a date and a time."""

from __future__ import annotations

from contextlib import suppress
from datetime import date

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QWidgetAction

from hangar_planner.files import dates
from hangar_planner.files.errors import BadValue
from hangar_planner.gui.common.icons import icon
from hangar_planner.gui.common.notation import as_shown, as_typed, local_notation


class MomentEdit(QLineEdit):
    """Plain text with a calendar beside it. Qt's own date field makes another date of what is not in its pattern.

    A day without a time stays one, since in some fields it means the day's end.
    """

    def __init__(self, moment: date) -> None:
        super().__init__()
        self._moment = moment
        self._show(moment)
        action = self.addAction(icon("calendar"), QLineEdit.ActionPosition.TrailingPosition)
        action.setToolTip("Choose the day")
        action.triggered.connect(self._open_calendar)

    def _typed(self) -> date | None:
        with suppress(BadValue):
            return dates.calendar_moment(self.text().strip(), local_notation().date_order)
        return None

    def _show(self, moment: date) -> None:
        """In the user's own style, where that reads back as the same moment."""
        self.setText(as_shown(moment))
        if self._typed() != moment:
            self.setText(as_typed(moment))

    def _open_calendar(self) -> None:
        moment = self._typed() or self._moment
        menu, calendar = QMenu(self), QCalendarWidget()
        calendar.setSelectedDate(QDate(moment.year, moment.month, moment.day))
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)

        def choose(day: QDate) -> None:
            self._show(moment.replace(year=day.year(), month=day.month(), day=day.day()))
            menu.close()

        calendar.clicked.connect(choose)
        calendar.activated.connect(choose)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()
