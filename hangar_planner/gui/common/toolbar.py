"""A toolbar that gives up its buttons' words before it gives up buttons."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QToolButton

_WITH_WORDS = Qt.ToolButtonStyle.ToolButtonTextBesideIcon
_ICON_ONLY = Qt.ToolButtonStyle.ToolButtonIconOnly


class ToolBar(QToolBar):
    """Where room runs out, buttons lose their words from the left, or with `keeps_left` from the right."""

    def __init__(self, title: str, *, keeps_left: bool = False) -> None:
        super().__init__(title, movable=False, iconSize=QSize(20, 20))
        self.toggleViewAction().setVisible(False)
        self._keeps_left = keeps_left
        self._worded: list[QToolButton] = []
        self._fitted: tuple[int, int] | None = None

    def add_button(self, action: QAction, *, with_words: bool) -> None:
        """The primary button always keeps its words."""
        self.addAction(action)
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if with_words:
            button.setToolButtonStyle(_WITH_WORDS)
            self._worded.append(button)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._fit()
        return handled

    def _fit(self) -> None:
        # Changing a button asks for another layout, which must not start this over.
        if self._fitted == (self.width(), self.sizeHint().width()):
            return
        for button in self._worded:
            button.setToolButtonStyle(_WITH_WORDS)
        for button in reversed(self._worded) if self._keeps_left else self._worded:
            if self._width_needed() > self.width() and button.objectName() != "primary":
                button.setToolButtonStyle(_ICON_ONLY)
        self._fitted = self.width(), self._width_needed()

    def _width_needed(self) -> int:
        if (layout := self.layout()) is not None:
            layout.invalidate()  # it takes no notice of a change to a button that it has no room to show
        return self.sizeHint().width()
