"""A panel beside the Gantt, under its title and a button that closes it."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QToolButton, QWidget

from hangar_planner.gui.common.widgets import Label, column, row


class SidePanel(QWidget):
    """Hidden until it is opened. Esc closes it too, while the keys are in it."""

    closed = Signal()

    def __init__(self, title: str, content: QWidget, first_field: QWidget) -> None:
        super().__init__()
        self._first_field = first_field
        closer = QToolButton(text="×", accessibleName=f"Close {title}", toolTip="Close (Esc)")
        closer.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        closer.clicked.connect(self._close)
        head = row(Label(title, bold=True), None, closer)
        head.setContentsMargins(8, 0, 4, 0)
        self.setLayout(column(head, content, spacing=0, grow=content))
        self.hide()

    def open(self) -> None:
        """Opening leaves the keys on the Gantt, to go on from task to task. Asked for again, it takes them."""
        if self.isVisible():
            self._first_field.setFocus(Qt.FocusReason.ShortcutFocusReason)
        else:
            self.show()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close()
        else:
            super().keyPressEvent(event)

    def _close(self) -> None:
        self.hide()
        self.closed.emit()
