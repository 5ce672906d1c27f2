"""Icons from the line drawings in resources/icons, which need no font and take the theme's colours."""

from __future__ import annotations

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from hangar_planner.gui.common import theme
from hangar_planner.places import shipped

_SIZES = (16, 20, 28, 60)
"""In menus, in toolbars and on the start page. Dense screens scale the largest down."""


def icon(name: str, colour: str | None = None) -> QIcon:
    """In the current theme's ink unless `colour` is given. Ask again when the theme changes."""
    colours = theme.current.colours
    made = QIcon()
    for mode, ink in ((QIcon.Mode.Normal, colour or colours.ink), (QIcon.Mode.Disabled, colours.disabled)):
        renderer = QSvgRenderer(_drawing(name).replace("currentColor", ink).encode())
        for size in _SIZES:
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter)
            made.addPixmap(pixmap, mode)
    return made


@cache
def _drawing(name: str) -> str:
    return (shipped("resources") / "icons" / f"{name}.svg").read_text(encoding="utf-8")
