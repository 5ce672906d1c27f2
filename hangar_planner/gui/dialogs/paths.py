"""Asking for files, starting where the planner last was."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from hangar_planner.files.project_file import ENDING
from hangar_planner.files.sources import ENDINGS, PROJECT_ENDINGS
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.widgets import ask


def _folder() -> Path:
    return Path(preferences.recall("folder", "") or Path.home())


def start_beside(path: Path) -> None:
    """The next file dialog opens in this file's folder."""
    preferences.remember("folder", str(path.absolute().parent))


def _patterns(endings: tuple[str, ...]) -> str:
    return " ".join(f"*{ending}" for ending in endings)


def to_open(parent: QWidget, title: str, *, projects: bool = False) -> Path | None:
    endings = (*ENDINGS, *PROJECT_ENDINGS, *([ENDING] if projects else []))
    filters = (
        f"Workbooks{' and projects' * projects} ({_patterns(endings)})",
        f"Microsoft Project ({_patterns(PROJECT_ENDINGS)})",
        "All files (*)",
    )
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_folder()), ";;".join(filters))
    if name:
        start_beside(Path(name))
    return Path(name) if name else None


def to_save(parent: QWidget, title: str, stem: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` maps endings to their descriptions. The first is offered."""
    filters = {f"{text} (*{ending})": ending for ending, text in kinds.items()}
    safe = "".join(" " if letter in '<>:"/\\|?*' else letter for letter in stem)
    name, chosen = QFileDialog.getSaveFileName(
        parent, title, str(_folder() / f"{safe}{next(iter(kinds))}"), ";;".join(filters)
    )
    if not name:
        return None
    path = Path(name)
    start_beside(path)
    if path.suffix.lower() not in kinds:
        path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
        # The file dialog asked about another name than this.
        if path.exists() and not ask(parent, f"{path.name} already exists.", "Do you want to replace it?", "Replace"):
            return None
    return path
