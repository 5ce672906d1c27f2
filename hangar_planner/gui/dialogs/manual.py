"""The manual, from the program's own copy."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextOption, QTextTable
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.widgets import row
from hangar_planner.places import shipped

PAGES = (
    "first-plan",
    "your-morning",
    "workbook",
    "importing",
    "microsoft-project",
    "rosters",
    "gantt",
    "editing",
    "today",
    "progress",
    "issuing",
    "what-if",
    "explaining",
    "advice",
    "exporting",
    "command-line",
    "python",
    "method",
    "benchmarks",
    "limits",
    "project-file",
    "installing",
    "architecture",
)
_PICTURE_WIDTH = 760


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture, ratio = QImage(str(shipped("docs") / QUrl(name).path())), self.devicePixelRatioF()
        picture = picture.scaledToWidth(
            min(picture.width(), int(_PICTURE_WIDTH * ratio)), Qt.TransformationMode.SmoothTransformation
        )
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Hangar Planner manual")
        self._files = [shipped("docs") / f"{name}.md" for name in PAGES]
        self.contents = QListWidget(accessibleName="Contents", maximumWidth=230, spacing=3)
        self.page = _Page(accessibleName="Page")
        self.contents.addItems(
            [file.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for file in self._files]
        )
        self.page.document().setDocumentMargin(18)
        self.page.setWordWrapMode(QTextOption.WrapMode.WordWrap)  # or a wide table breaks its numbers in two
        self.setLayout(row(self.contents, self.page, spacing=0, grow=self.page))
        self.resize(1060, 680)
        self.page.sourceChanged.connect(self._turned)
        self.contents.currentRowChanged.connect(lambda k: self.page.setSource(QUrl.fromLocalFile(str(self._files[k]))))
        self.contents.setCurrentRow(0)

    def _turned(self, source: QUrl) -> None:
        self.contents.blockSignals(True)
        self.contents.setCurrentRow(
            next((k for k, file in enumerate(self._files) if file.name == source.fileName()), -1)
        )
        self.contents.blockSignals(False)
        for frame in self.page.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(4)
                frame.setFormat(look)
        self.page.moveCursor(QTextCursor.MoveOperation.Start)
