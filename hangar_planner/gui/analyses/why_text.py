"""The notes and the chain of an answer to Why, as text to read."""

from __future__ import annotations

from html import escape

from PySide6.QtCore import QEvent, QUrl, Signal
from PySide6.QtWidgets import QTextBrowser

from hangar_planner.analysis.why.explainer import Answer
from hangar_planner.gui.common.widgets import unbroken


class ChainText(QTextBrowser):
    """Each entry's title is a link, which Tab and Enter reach too."""

    task_chosen = Signal(str)

    def __init__(self) -> None:
        self._answer: Answer | None = None
        super().__init__(accessibleName="Chain of waits", openLinks=False)
        self.anchorClicked.connect(self._choose)

    def show_answer(self, answer: Answer | None) -> None:
        """Keeps its place if the chain is the same."""
        is_same = answer is not None and self._answer is not None and answer.entries == self._answer.entries
        place = self.verticalScrollBar().value() if is_same else 0
        self._answer = answer
        self.setHtml("" if answer is None else self._html(answer))
        self.verticalScrollBar().setValue(place)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._answer is not None:
            self.show_answer(self._answer)

    def _html(self, answer: Answer) -> str:
        faint = self.palette().placeholderText().color().name()
        paragraphs = [escape(unbroken(note)) for note in answer.notes]
        paragraphs.append("<b>The chain, in the order of time</b>")
        for number, entry in enumerate(answer.entries):
            lines = (
                f'<span style="color: {faint}">{escape(entry.when)}</span>',
                f'<a href="#{number}" style="text-decoration: none">{escape(entry.title)}</a>',
                escape(unbroken(entry.why)),
            )
            paragraphs.append("<br>".join(filter(None, lines)))
        return "".join(f'<p style="margin: 0 0 8px 0">{text}</p>' for text in paragraphs)

    def _choose(self, link: QUrl) -> None:
        assert self._answer is not None
        self.task_chosen.emit(self._answer.entries[int(link.fragment())].tasks[0])
