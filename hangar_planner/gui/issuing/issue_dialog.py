"""Shows what an issue will tell the floor, and asks whether to go ahead."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QFrame, QLineEdit, QWidget

from hangar_planner.analysis.issue_changes.by_shift import ChangesByShift
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.widgets import Label, button, column, menu_text, row
from hangar_planner.gui.issuing.change_list import ChangeList
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.review_words import release_moves
from hangar_planner.model import headlines
from hangar_planner.model.reserve_on_shift import about_reserve_today

_SAVES = "save on issuing"
_LONGEST_NOTE = 200


class Wishes(NamedTuple):
    """What the planner asked for along with an issue."""

    note: str
    saves: bool
    prints: bool


class IssueDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document, revision: int, changes: ChangesByShift | None) -> None:
        """`changes` are those since the last issue, if there is one."""
        super().__init__(parent, "Issue the plan")
        self._wishes: Wishes | None = None
        self.note = QLineEdit(
            accessibleName="Note", placeholderText="Optional, for the history", maxLength=_LONGEST_NOTE
        )
        path = document.paths.get(document.state.origin)
        self.saves = QCheckBox(menu_text(f"Save {path.name} too") if path else "", self)
        self.saves.setChecked(path is not None and preferences.recall(_SAVES, True))
        self.saves.setVisible(path is not None)
        verbs = ("&Issue", "Issue and &print…")
        if document.review is not None:
            verbs = ("Keep and &issue", "Keep, issue and &print…")
        self.main_button = button(verbs[0], lambda: self._answer(prints=False), primary=True)
        and_print = button(verbs[1], lambda: self._answer(prints=True))
        self.first_field = self.note

        self.table = ChangeList()
        self.about = Label(_about(document, revision, changes), wrap=True)
        parts: list[QWidget] = [Label(_title(document, revision), size=1.3, bold=True, elide=True), self.about]
        if document.review is not None:
            banner = QFrame(objectName="banner")
            waiting = "Your last change is still waiting for Keep or Discard. Issuing keeps it."
            banner.setLayout(row(Label(waiting, wrap=True), margin=8))
            parts.append(banner)
        if changes is not None and changes.changes:
            self.table.show_lines(document.problem.settings, changes.lines())
            parts.append(self.table)
            self.resize(1160, 620)
        else:
            self.setMinimumWidth(560)
        note = row(Label("Note"), self.note, grow=self.note)
        foot = row(self.saves, None, self.main_button, and_print, button("Cancel", self.reject))
        self.setLayout(column(*parts, note, foot, margin=14, spacing=10, grow=self.table))

    def wishes(self) -> Wishes | None:
        """Shows the dialog. None if it is cancelled."""
        self.exec()
        self.deleteLater()
        return self._wishes

    def _answer(self, *, prints: bool) -> None:
        if not self.saves.isHidden():
            preferences.remember(_SAVES, self.saves.isChecked())
        self._wishes = Wishes(self.note.text().strip(), saves=self.saves.isChecked(), prints=prints)
        self.accept()


def _title(document: Document, revision: int) -> str:
    project = document.project
    if len(project.scenarios) > 1:
        return f'Issue the scenario "{project.scenario.name}" as revision {revision}'
    return f"Issue revision {revision}"


def _about(document: Document, revision: int, changes: ChangesByShift | None) -> str:
    """A line each: the releases, what the floor is told, and then whatever the planner should know before issuing."""
    history, view = document.project.issues, document.view
    dates = [headlines.punctuality(view.problem, view.measures), headlines.finish(view.problem, view.measures)]
    news = "This becomes the floor's plan. Changes are listed against it, and re-plans stay close to it"
    if changes is not None and history.last is not None:
        dates.insert(0, release_moves(history.releases(view.problem)[-1], view) or "No release has moved")
        news = f"Since revision {history.last.revision}: {changes.summary().lower()}"
    lines = [". ".join(filter(None, dates)), news, *_cautions(view)]
    if revision > history.next_revision:
        lines.append(f"Revision {revision - 1} was withdrawn, and its number is not used again")
    return "\n".join(f"{line}." for line in lines)


def _cautions(view: PlanView) -> Iterator[str]:
    assert view.schedule is not None
    if view.shortages:
        first = view.shortages[0]
        words = first.words(view.problem.settings)
        yield f"Too few crews in {first.group}. {words}" if first.person is None else words
    if view.record_warnings:
        yield f"Check the record: {view.record_warnings[0].text}"
    if reserve := about_reserve_today(view.problem, view.schedule):
        yield f"{reserve}. Their sheets name any later cards that are ready"
