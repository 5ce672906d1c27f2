"""What has changed since an issue, to filter, print and export."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from hangar_planner.analysis.issue_changes.by_shift import Choice, Line, Section
from hangar_planner.analysis.issue_changes.change import Kind, date_and_time
from hangar_planner.analysis.revision import Comparison, Revision
from hangar_planner.files import kinds
from hangar_planner.gui.analyses.results import export_tables
from hangar_planner.gui.common.widgets import Label, button, column, row
from hangar_planner.gui.issuing.change_list import ChangeList
from hangar_planner.gui.issuing.following import FollowingWindow
from hangar_planner.gui.printing.changes import change_cells, change_headers, change_table
from hangar_planner.gui.printing.preview import preview_tables, stamp_of
from hangar_planner.gui.state.document import Document
from hangar_planner.model.problem import Settings
from hangar_planner.model.wording import Terms, count

_MANY_CHANGES = 2_000
"""More are filtered only once the typing pauses, or each key would stall."""
_TYPING_PAUSE_MS = 250


class _Picker(QComboBox):
    """Offers values under their names, and keeps the one picked for as long as it is on offer."""

    def __init__(self, name: str, picked: Callable[[], object], *, letters: int = 12) -> None:
        super().__init__(accessibleName=name, minimumContentsLength=letters, maxVisibleItems=20)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._offers: list[tuple[str, Any]] = []
        self.currentIndexChanged.connect(lambda _: picked())

    @property
    def value(self) -> Any:
        return self._offers[self.currentIndex()][1] if self._offers else None

    def offer(self, offers: Iterable[tuple[str, Any]], wanted: object) -> None:
        """The first is picked unless the value `wanted` is among them."""
        offers = list(offers)
        self.blockSignals(True)
        if offers != self._offers:
            self._offers = offers
            self.clear()
            self.addItems([name for name, _ in offers])
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.setCurrentIndex(next((place for place, (_, value) in enumerate(offers) if value == wanted), 0))
        self.blockSignals(False)


class ChangesWindow(FollowingWindow):
    said = Signal(str)

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Changes since an issue")
        self.found: Comparison | None = None
        self.lines: list[Line] = []
        self.since = _Picker("From", self._start_over, letters=24)
        self.until = _Picker("To", self._start_over, letters=24)
        self.when = _Picker("When", self._filter, letters=24)
        self.group = _Picker("Group", self._filter)
        self.aircraft = _Picker("Aircraft", self._filter)
        self.kind = _Picker("Kind of change", self._filter, letters=16)
        self.words = QLineEdit(accessibleName="Search", placeholderText="Search", clearButtonEnabled=True)
        self.words.textChanged.connect(self._follow_typing)
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._typing.timeout.connect(self._filter)
        self.summary = Label(bold=True, elide=True)
        self.table = ChangeList()
        self.table.task_chosen.connect(lambda name: document.select([name], reveal=True))
        self.print_button = button("&Print…", self._print)
        self.export_button = button("&Export…", self._export)
        self.main_button = close = button("Close", self.accept)
        self.first_field = self.when
        plans = row(Label("From"), self.since, Label("to"), self.until, self.summary, grow=self.summary)
        filters = row(self.when, self.group, self.aircraft, self.kind, self.words, grow=self.words)
        foot = row(
            Label("Click a task to find it in the Gantt.", "faint"), None, self.print_button, self.export_button, close
        )
        self.setLayout(column(plans, filters, self.table, foot, margin=12, grow=self.table))
        self.resize(1160, 640)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter after a search, or on a task, must not close the window."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not is_enter or self.focusWidget() not in (self.words, self.table):
            super().keyPressEvent(event)

    def compare(self, since: int, until: int | None) -> None:
        """Shows all that changed between the issues at these places in the history. None is the plan as it is now."""
        self._offer_plans(since, until)
        self._start_over()
        for picker in (self.when, self.group, self.aircraft, self.kind):
            picker.setCurrentIndex(0)
        self.words.clear()

    def _start_over(self) -> None:
        """The list of other plans must not stand under these ones' names meanwhile."""
        self.found = None
        self.table.hint = "Listing the changes…"
        self.summary.say("")
        self._list(self.document.problem.settings, [])
        self.refresh()

    def _list(self, settings: Settings, lines: list[Line]) -> None:
        self.lines = lines
        self.table.show_lines(settings, lines)
        for one in (self.print_button, self.export_button):
            one.setEnabled(bool(lines))

    def _offer_plans(self, since: int, until: int | None) -> None:
        history = self.document.project.issues
        issues = [
            (f"Revision {summary.revision}, {date_and_time(summary.time)}", place)
            for place, summary in enumerate(history.summaries)
        ][::-1]
        self.since.offer(issues, since)
        self.until.offer(
            [("The plan as it is now", None), *(one for one in issues if one[1] > self.since.value)], until
        )

    def work(self) -> Callable[[], Comparison | None]:
        project = self.document.project
        self._offer_plans(self.since.value, self.until.value)
        since, until = self.since.value, self.until.value
        return lambda: None if since is None else Comparison.of(project, since, until)

    def display(self, result: Comparison | None) -> None:
        self.found = result
        if result is None:  # the only issue has been undone
            self.hide()
            return
        self.setWindowTitle(result.title)
        changes, problem = result.changes.changes, result.changes.problem
        terms = Terms.of(problem.settings)
        sections = [(section.value, section) for section in Section]
        shifts = [(shift.label(problem.settings), shift) for shift in result.changes.shifts]
        groups = [row.name for row in problem.groups] + [name for change in changes for name in change.groups]
        aircraft = [row.name for row in problem.aircraft] + [change.aircraft for change in changes if change.aircraft]
        found = {kind for change in changes for kind in change.kinds}
        kinds = [kind for kind in Kind if kind in found or kind not in (Kind.PEOPLE, Kind.PIECES)]
        offers: dict[_Picker, list[tuple[str, Any]]] = {
            self.when: [("At any time", None), *sections, *shifts],
            self.group: [(f"All {terms.group_plural}", None), *((name, name) for name in dict.fromkeys(groups))],
            self.aircraft: [
                (f"All {terms.aircraft_plural}", None),
                *((name, name) for name in dict.fromkeys(aircraft)),
            ],
            self.kind: [("Any kind of change", None), *((kind.value, kind) for kind in kinds)],
        }
        for picker, offered in offers.items():
            picker.offer(offered, picker.value)
        self._filter()

    def _choice(self) -> Choice:
        return Choice(
            when=self.when.value,
            group=self.group.value,
            aircraft=self.aircraft.value,
            kind=self.kind.value,
            words=self.words.text().strip(),
        )

    def _follow_typing(self) -> None:
        if self.found is not None and len(self.found.changes.changes) > _MANY_CHANGES:
            self._typing.start()
        else:
            self._filter()

    def _filter(self) -> None:
        self._typing.stop()
        if self.found is None:
            return
        changes, choice = self.found.changes, self._choice()
        self.table.hint = "No change fits this choice." if changes.changes else "The floor has nothing new to be told."
        self._list(changes.problem.settings, changes.lines(choice))
        summary = changes.summary()
        if choice != Choice():
            summary = f"{len({line.change for line in self.lines}):,} of {count(len(changes.changes), 'change')}"
        self.summary.say(summary)

    def _choice_in_words(self) -> str:
        """A sheet that leaves changes out must say so."""
        pickers = (self.when, self.group, self.aircraft, self.kind)
        parts = [picker.currentText() for picker in pickers if picker.value is not None]
        if words := self.words.text().strip():
            parts.append(f'with "{words}"')
        return f"Only {' · '.join(parts)}: {self.summary.text()}" if parts else self.summary.text()

    def _print(self) -> None:
        found = self.found
        assert found is not None
        table = change_table(found.title, self._choice_in_words(), found.changes.problem.settings, self.lines)
        stamp = stamp_of(self.document)
        if found.until is not None:
            stamp = replace(stamp, revision=Revision(found.until), conflicts=0)
        if outcome := preview_tables(self, self.document, [table], stamp):
            self.said.emit(outcome)

    def _export(self) -> None:
        found = self.found
        assert found is not None
        settings = found.changes.problem.settings
        notation = kinds.Notation(settings.start)
        rows = [
            (
                line.section.value,
                line.shift and kinds.write_moment(line.shift.start, notation),
                line.shift and line.shift.name_and_hours(settings),
                *change_cells(line),
                "; ".join(kind.value for kind in line.change.kinds),
            )
            for line in self.lines
        ]
        headers = ("When", "Shift starts", "Shift", *change_headers(settings), "Kind")
        about = [(self.since.currentText(), self.until.currentText(), self._choice_in_words())]
        export_tables(self, found.title, {"Changes": (headers, rows), "About": (("From", "To", "Listed"), about)})
