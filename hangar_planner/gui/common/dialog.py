"""What every dialog promises: a field has the focus, Enter accepts, Esc cancels, and it fits the screen."""

from __future__ import annotations

from PySide6.QtCore import QMargins, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

_FRAME = QMargins(8, 32, 8, 8)
"""Room for the title bar and the border, which a window's size leaves out."""


class Dialog(QDialog):
    """Set `main_button` before it is shown, and `first_field` where that is not the first in the tab order."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, windowTitle=title)
        self.main_button: QPushButton | None = None
        self.first_field: QWidget | None = None

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.resize(self.size().boundedTo(self.screen().availableSize().shrunkBy(_FRAME)))
            # Left to itself, Qt gives the focus to the first button, and Enter then presses that one.
            if self.main_button is not None:
                self.main_button.setDefault(True)
            if (field := self.first_field or self._first_in_tab_order()) is not None:
                field.setFocus(Qt.FocusReason.TabFocusReason)
        super().showEvent(event)

    def done(self, result: int) -> None:
        """Hands the keys back. Closed right after a question of its own, it would leave them with no window."""
        was_modal = self.isModal() and self.isVisible()
        super().done(result)
        if was_modal and (parent := self.parentWidget()) is not None:
            parent.window().activateWindow()

    def _first_in_tab_order(self) -> QWidget | None:
        widget = self.nextInFocusChain()
        while widget is not None and widget is not self:
            takes_keys = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isEnabled()
            if takes_keys and widget.isVisibleTo(self) and not isinstance(widget, QPushButton):
                return widget
            widget = widget.nextInFocusChain()
        return self.main_button
