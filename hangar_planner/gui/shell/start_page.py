"""What the program opens on."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QScrollArea, QWidget

from hangar_planner.files.samples import SAMPLES, TEMPLATE, UNDER_WAY
from hangar_planner.gui.common import icons, preferences, theme
from hangar_planner.gui.common.widgets import Label, button, column, row
from hangar_planner.gui.state import autosave
from hangar_planner.model import wording
from hangar_planner.places import shipped

_MOST_RECENT = 5
_SAMPLE_ICONS = (
    (SAMPLES[0], "bay"),
    (UNDER_WAY, "progress"),
    (SAMPLES[3], "group"),
    (SAMPLES[1], "aircraft"),
    (SAMPLES[2], "clinic"),
)


def _tile(title: str, about: str, icon: str, act: Callable[[], object]) -> QPushButton:
    tile, picture = QPushButton(objectName="tile", accessibleName=title, accessibleDescription=about), QLabel()
    tile.setCursor(Qt.CursorShape.PointingHandCursor)
    picture.setPixmap(icons.icon(icon, theme.current.colours.accent).pixmap(28, 28))
    words = column(Label(title, bold=True, elide=True), Label(about, "faint", elide=True), spacing=1)
    tile.setLayout(inner := row(picture, words, margin=11, spacing=12, grow=words))
    tile.setMinimumHeight(inner.sizeHint().height())
    tile.clicked.connect(lambda: act())
    return tile


class StartPage(QScrollArea):
    """Offers ways to begin, the samples, recent files and unsaved work. It only asks; the window acts."""

    open_asked = Signal()
    new_asked = Signal()
    template_asked = Signal()
    file_chosen = Signal(object)
    recovery_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True, frameShape=QFrame.Shape.NoFrame, accessibleName="Start page")
        theme.current.changed.connect(self._build)

    def showEvent(self, event: QShowEvent) -> None:
        self._build()

    def _build(self) -> None:
        logo = QLabel()
        logo.setPixmap(QIcon(str(shipped("resources") / "icon.svg")).pixmap(64, 64))
        title = column(
            None,
            Label("Hangar Planner", size=2.2, bold=True),
            Label("From your workbook to a plan that keeps every rule.", "faint", 1.15),
            None,
            spacing=2,
        )
        begin = [
            _tile(
                "Open a workbook or project…",
                "Excel, CSV or a saved project. Or drop a file on this window.",
                "open",
                self.open_asked.emit,
            ),
            _tile(
                "Start an empty plan",
                "Type or paste the tasks here in the program.",
                "new",
                self.new_asked.emit,
            ),
            _tile("Save the empty template…", TEMPLATE.about, "workbook", self.template_asked.emit),
        ]
        from_project = _tile(
            "Bring a plan over…",
            "Save it there as XML, Excel or CSV. Its links and dates come along.",
            "link",
            self.open_asked.emit,
        )
        samples = [_tile(one.title, one.about, icon, self._opening(one.path)) for one, icon in _SAMPLE_ICONS]
        paths = [Path(name) for name in preferences.recall("recent", [])[:_MOST_RECENT]]
        recent: list[QWidget] = [_tile(path.name, str(path.parent), "recent", self._opening(path)) for path in paths]

        def heading(text: str) -> Label:
            (label := Label(text, "faint", bold=True)).setContentsMargins(2, 10, 0, 0)
            return label

        left = column(heading("Begin"), *begin, heading("Try a sample (synthetic data)"), *samples, None)
        right = column(
            heading("From Microsoft Project"),
            from_project,
            heading("Recent files"),
            *(recent or [Label("The files that you open will be listed here.", "faint")]),
            None,
        )
        halves = row(left, right, spacing=28)
        halves.setStretch(0, 1)
        halves.setStretch(1, 1)
        middle = QWidget(maximumWidth=1020)
        middle.setLayout(
            column(
                None,
                row(logo, title, None, spacing=16),
                *map(self._offer, autosave.orphans()[:3]),
                halves,
                None,
                margin=20,
                spacing=12,
            )
        )
        page = QWidget()
        page.setLayout(outer := row(None, middle, None))
        outer.setStretch(1, 100)
        if (old := self.takeWidget()) is not None:
            old.deleteLater()
        self.setWidget(page)

    def _opening(self, path: Path) -> Callable[[], None]:
        return lambda: self.file_chosen.emit(path)

    def _offer(self, orphan: autosave.Orphan) -> QFrame:
        def discard() -> None:
            autosave.forget(orphan.path)
            self._build()

        when = (
            f"{wording.STYLE.day(orphan.saved.date())} "
            f"{wording.STYLE.clock(orphan.saved.hour * 60 + orphan.saved.minute)}"
        )
        text = Label(f"The program was closed with unsaved work: {orphan.title}, as of {when}.", elide=True)
        banner = QFrame(objectName="banner")
        banner.setLayout(
            row(
                text,
                button("Discard", discard),
                button("Recover", lambda: self.recovery_chosen.emit(orphan), primary=True),
                margin=8,
                grow=text,
            )
        )
        return banner
