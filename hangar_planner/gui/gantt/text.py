"""Writes single lines on the Gantt. Measuring text is slow, so what is measured is kept."""

from __future__ import annotations

from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0


def bold(font: QFont) -> QFont:
    (heavy := QFont(font)).setWeight(QFont.Weight.DemiBold)
    return heavy


def write(painter: QPainter, area: QRectF, text: str, colour: str, font: QFont, align: float = LEFT) -> float:
    """One line, cut short with dots if need be. Returns its width."""
    x, y, room, height = area.x(), area.y(), area.width(), area.height()
    text, width, drop = _fitted(font.toString(), text, min(int(room), 2_000))
    painter.setFont(font)
    painter.setPen(colour)
    painter.drawText(QPointF(x + align * (room - width), y + height / 2 + drop), text)
    return width


@lru_cache(maxsize=4_096)
def _fitted(font: str, text: str, room: int) -> tuple[str, float, float]:
    """The text as it fits, its width, and how far its baseline is below its middle."""
    metrics = metrics_of(font)
    text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, room + 1)
    return text, metrics.horizontalAdvance(text), (metrics.ascent() - metrics.descent()) / 2


def text_width(font: QFont, text: str) -> float:
    return _fitted(font.toString(), text, 2_000)[1]


def first_that_fits(texts: list[str], font: QFont, room: float) -> str:
    """Or nothing."""
    return next((text for text in texts if text_width(font, text) <= room), "")


@lru_cache(maxsize=8)
def metrics_of(font: str) -> QFontMetricsF:
    (made := QFont()).fromString(font)
    return QFontMetricsF(made)
