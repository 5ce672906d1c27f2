"""Colours and the style sheet, in light and dark."""

from __future__ import annotations

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.colours import DARK, LIGHT, Colours

CHOICES = ("Follow the system", "Light", "Dark")

_SHEET = """
QToolBar {{ border: none; border-bottom: 1px solid {line}; padding: 3px 6px; spacing: 2px; background: {surface}; }}
QToolBar#inner {{ border: none; padding: 1px 4px; background: transparent; }}
QToolBar::separator {{ background: {line}; width: 1px; margin: 5px 6px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 3px 6px; }}
QToolButton:hover {{ background: {band}; }}
QToolButton:checked {{ background: {tint}; border-color: {tint}; }}
QToolButton#unusual {{ background: {tint}; font-weight: 600; }}
QToolButton:focus {{ border-color: {accent}; }}
QTabBar QToolButton {{ padding: 0; background: {band}; }}
QToolBarExtension {{ padding: 0; background: {disabled}; }}
QToolButton::menu-indicator {{ image: none; }}
QToolButton#primary, QPushButton#primary {{ background: {accent}; color: {on_accent}; font-weight: 600;
    padding: 4px 14px; border: 1px solid {accent}; border-radius: 5px; }}
QToolButton#primary:focus, QPushButton#primary:focus {{ border-color: {ink}; }}
QToolButton#primary:disabled, QPushButton#primary:disabled {{ background: {band}; color: {faint};
    border-color: {band}; }}
QMenuBar, QStatusBar {{ background: {surface}; }}
QStatusBar {{ border-top: 1px solid {line}; color: {faint}; }}
QStatusBar::item {{ border: none; }}
QMainWindow::separator, QSplitter::handle {{ background: {line}; width: 3px; height: 3px; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{ border: 1px solid {faint}; background: {surface};
    width: 12px; height: 12px; }}
QRadioButton::indicator:unchecked {{ border: 1px solid {faint}; border-radius: 7px; background: {surface};
    width: 12px; height: 12px; }}
QTabWidget::pane {{ border: none; }}
QTabBar {{ qproperty-drawBase: 0; }}
QTabBar::tab {{ padding: 5px 12px; border: none; border-bottom: 2px solid transparent; color: {faint}; }}
QTabBar::tab:selected {{ border-bottom-color: {accent}; color: {ink}; }}
QTabBar::tab:focus {{ background: {tint}; }}
QHeaderView::section {{ background: {window}; color: {faint}; border: none; border-bottom: 1px solid {line};
    border-right: 1px solid {line}; padding: 3px 6px; }}
QTableView, QListView, QTreeView {{ border: none; gridline-color: {band}; }}
QListView#offers, QComboBox QListView {{ border: 1px solid {faint}; }}
QFrame#card {{ background: {surface}; border: 1px solid {line}; border-radius: 7px; }}
QPushButton#tile {{ background: {surface}; border: 1px solid {line}; border-radius: 7px; }}
QPushButton#tile:hover, QPushButton#tile:focus {{ border-color: {accent}; }}
QFrame#banner {{ background: {tint}; border-radius: 6px; }}
QFrame#filter {{ background: {selection}; }}
QLabel[role="faint"] {{ color: {faint}; }}
QLabel[role="good"] {{ color: {good}; }}
QLabel[role="bad"] {{ color: {bad}; }}
QProgressBar {{ border: none; background: {band}; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
QToolTip {{ background: {surface}; color: {ink}; border: 1px solid {line}; padding: 4px; }}
"""


class _Theme(QObject):
    changed = Signal()
    colours: Colours = LIGHT


current = _Theme()


def apply() -> None:
    """Gives the whole program the theme that the planner chose, or the system's, and tells `current.changed`."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    choice = preferences.recall("theme", CHOICES[0])
    dark = choice == "Dark" or (choice != "Light" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    c = current.colours = DARK if dark else LIGHT
    role, palette = QPalette.ColorRole, QPalette(QColor(c.surface), QColor(c.window))
    for roles, colour in (
        ((role.Base, role.Button, role.ToolTipBase), c.surface),
        ((role.AlternateBase,), c.window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText), c.ink),
        ((role.Highlight,), c.selection),
        ((role.Link, role.Accent), c.accent),
        ((role.PlaceholderText,), c.faint),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(c.disabled))
    if not app.styleSheet():
        app.setStyle("Fusion")
    app.setPalette(palette)
    app.setStyleSheet(_SHEET.format(**vars(c)))
    current.changed.emit()
