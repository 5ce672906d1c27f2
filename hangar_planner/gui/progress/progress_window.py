"""The window in which the planner goes through the work that was due, and says what did not go to plan."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QHeaderView, QLineEdit, QPushButton, QWidget

from hangar_planner.files import kinds
from hangar_planner.files.errors import BadValue
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.notation import as_shown, local_notation
from hangar_planner.gui.common.widgets import HintedTable, Label, ask, button, column, row, tip
from hangar_planner.gui.dialogs.forms import moment_field, read_moment
from hangar_planner.gui.dialogs.person_forms import people_called
from hangar_planner.gui.progress import file_preview
from hangar_planner.gui.progress.due_work import BOOKED, DESCRIPTION, NOTE, STATE, WHO, DueWork, Filter, Scope
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, Task
from hangar_planner.model.progress import Status, planned_hours
from hangar_planner.model.recording import LIFTED, Entry, Recorder
from hangar_planner.model.wording import Terms, capital, count, hours, listing, moment

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_WIDEST = 320
_LEAST_FOR_ENTRIES = 100
_LEAST_FOR_DESCRIPTION = 220
"""In pixels, with the window's margins and the scroll bar."""
_MOST_NAMED = 8
_LEAST_LIKELY_PERCENTAGE = 10
_KEYS = (
    "Keys: D done, N not started, A as planned, a number for hours left or a percentage, H hold. "
    "Ctrl+F searches, and Enter there selects what was found."
)
_ABOUT_WHO = (
    "Everybody who did it, if the plan has others: none of them may do its second inspection. "
    "For a task that is under way, who is on it now. That pins nobody."
)
_ABOUT_SINCE = (
    "For a task that is under way. From Now: they take over, and those who had it keep their time. "
    "Also before Now: they have been on it since its last hand-over, in place of the plan's people."
)
_FROM_NOW, _ALSO_BEFORE = "From Now", "Also before Now"


class _Line(QLineEdit):
    """While it holds text, Enter is for this field and does not record."""

    entered = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (event.key() in _ENTER and self.text()) or event.key() == Qt.Key.Key_Down:
            self.entered.emit()
        else:
            super().keyPressEvent(event)


class _Grid(HintedTable):
    """Letters are commands here, and not a search for a row."""

    typed = Signal(str)

    def keyboardSearch(self, search: str) -> None:
        self.typed.emit(search.casefold())


class ProgressWindow(Dialog):
    """Once it is accepted, `work` has the recorder and the entries."""

    def __init__(self, parent: QWidget, recorder: Recorder) -> None:
        super().__init__(parent, "Record progress")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize(parent.size() * 0.96)
        self._problem = recorder.problem
        self._has_own_entries = False
        self._proposed_now = recorder.now
        self._refused: list[str] = []
        """The tasks whose entry the complaint is about."""
        self.work = DueWork(self, recorder)
        self.grid = self._make_grid()
        self.summary = Label(bold=True, elide=True)
        self.complaint = Label(role="bad", elide=True)
        self.complaint.setFixedHeight(self.fontMetrics().height() + 2)
        self.main_button = button("&Record and re-plan", self._record, primary=True)
        footer = row(self.summary, button("Cancel", self.reject), self.main_button, grow=self.summary)
        self.who_waits = Label(wrap=True)
        self.warning = Label(role="bad", wrap=True)
        # These come and go. Next to the grid they take their room from it, and move no button or field.
        notices = (self.warning, self.who_waits, self._phase_notice())
        parts = (self._heading(), self._filters(), self.grid, *notices, self._commands(), self.complaint, footer)
        self.setLayout(column(*parts, margin=12, grow=self.grid))
        self.first_field = self.search
        QShortcut(QKeySequence.StandardKey.Find, self, lambda: self._go_to(self.search))
        self.work.changed.connect(self._refresh)
        self.grid.selectionModel().selectionChanged.connect(self._offer_commands)
        for line in (self.left, self.hold, self.who):  # what was refused for one task is not meant for the next
            self.grid.selectionModel().selectionChanged.connect(line.clear)
        self._refresh()

    def take(self, entries: Mapping[str, Entry]) -> None:
        """Enters these, and selects the first."""
        if self._attempt(lambda: self.work.enter(entries), entries):
            self._filter()
            self._select(self.work.rows_of(entries)[:1])

    def take_file(self, answer: file_preview.Answer | None) -> None:
        if answer is not None:
            self.now.setText(answer.now_as_typed)
            self.work.doubts |= answer.doubts
            self.take(answer.entries)

    def reject(self) -> None:
        entered = count(len(self.work.entries), "task")
        question = f"Leave without recording what you entered for {entered}?"
        if not (self._has_own_entries and self.work.entries) or ask(
            self, question, "Cancel takes you back to it.", "Leave"
        ):
            super().reject()

    def _read_file(self) -> None:
        recorder, entries = self.work.recorder, self.work.entries
        is_now_chosen = bool(entries) or recorder.now != self._proposed_now
        self.take_file(file_preview.ask_for(self, recorder, entries, is_now_chosen=is_now_chosen))

    def _make_grid(self) -> _Grid:
        grid = _Grid("Work", "No task matches. To record work that is ahead of plan, choose All open work.")
        grid.setModel(self.work)
        grid.verticalHeader().hide()
        grid.setShowGrid(False)
        grid.setAlternatingRowColors(True)
        grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        grid.typed.connect(self._press)
        if self._problem.people:
            grid.horizontalHeader().moveSection(WHO, DESCRIPTION + 1)
        has_descriptions = any(task.description for task in self._problem.own_tasks)
        grid.setColumnHidden(DESCRIPTION, not has_descriptions)
        grid.horizontalHeader().setSectionResizeMode(
            DESCRIPTION if has_descriptions else NOTE, QHeaderView.ResizeMode.Stretch
        )
        return grid

    def _heading(self) -> QWidget:
        settings = self._problem.settings
        self.now = moment_field(self._problem, self.work.recorder.now)
        self.now.setAccessibleName("Now")
        self.now.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 26)
        self.now.textChanged.connect(self._move_now)
        since = "" if settings.now is None else f"Last recorded up to {moment(settings, settings.now)}. "
        about = Label(f"{since}Whatever you leave alone went as planned.", "faint", elide=True)
        label = Label("Up to &Now", bold=True)
        label.setBuddy(self.now)
        from_file = button("Read a &file…", self._read_file)
        from_file.setToolTip(tip("A status list or labour bookings. You see what it says before it is entered."))
        heading = QWidget()
        heading.setLayout(row(label, self.now, about, from_file, grow=about))
        return heading

    def _filters(self) -> QWidget:
        terms = Terms.of(self._problem.settings)
        self.search = _Line(accessibleName="Search", placeholderText="Search, or list tasks between commas")
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._filter)
        self.search.entered.connect(self._select_found)
        working = {self.work.recorder.as_chosen(task).group for task in self._problem.own_tasks}
        groups = [group.name for group in self._problem.groups if group.name in working]
        self._scope = self._choice("Show", [scope.value for scope in Scope])
        self._aircraft = self._choice(
            capital(terms.aircraft), [f"All {terms.aircraft_plural}", *self._problem.aircraft_by_name]
        )
        self._group = self._choice(capital(terms.group), [f"All {terms.group_plural}", *groups])
        filters = QWidget()
        filters.setLayout(row(self.search, self._scope, self._aircraft, self._group, grow=self.search))
        return filters

    def _choice(self, name: str, items: list[str]) -> QComboBox:
        box = QComboBox(accessibleName=name, maximumWidth=220)
        box.addItems(items)
        box.currentIndexChanged.connect(self._filter)
        return box

    def _commands(self) -> QWidget:
        self.left = _Line(accessibleName="Hours left or % done", placeholderText="2.5 or 60%", maximumWidth=110)
        tomorrow = kinds.write_moment(self.work.recorder.now + DAY, kinds.Notation(self._problem.settings.start))
        self.hold = _Line(accessibleName="On hold until", placeholderText=as_shown(tomorrow), maximumWidth=170)
        self.hold.setToolTip(tip("A date, with or without a time. A dash lifts a hold."))
        self.who = _Line(accessibleName="Done by", placeholderText="A name; another", maximumWidth=220)
        self.who.setToolTip(tip(_ABOUT_WHO))
        self.since = QComboBox(accessibleName="On it", toolTip=tip(_ABOUT_SINCE))
        self.since.addItems([_FROM_NOW, _ALSO_BEFORE])
        self.since.activated.connect(lambda: self._enter(self._with_since))
        for line in (self.left, self.hold, self.who):
            line.entered.connect(self._take_typed_and_return)
            line.editingFinished.connect(self._take_typed)
        self._buttons: dict[str, QPushButton] = {
            "d": button("Done", lambda: self._restate(lambda _: Entry(status=Status.DONE))),
            "n": button("Not started", lambda: self._restate(self.work.recorder.idle)),
            "a": button("As planned", lambda: self._enter(self._as_planned)),
        }
        self._buttons["n"].setToolTip(tip("A task that was started earlier keeps the hours that it had left."))
        for one in self._buttons.values():
            one.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the grid keeps it, and has a key for each
        self._selected = Label(role="faint")
        fields = [Label(f"  {self.left.accessibleName()}"), self.left, Label("  On hold until"), self.hold]
        keys = Label(_KEYS, "faint", elide=True)
        if self._problem.people:
            fields += [Label("  Done by"), self.who, self.since]
            keys.say(_KEYS.replace("H hold", "H hold, B done by"))
        commands = QWidget()
        commands.setLayout(column(row(*self._buttons.values(), *fields, None, self._selected), keys, spacing=4))
        return commands

    def _phase_notice(self) -> QWidget:
        self.gone_ahead = Label(role="bad", elide=True)
        waited = button("They waited (W)", self._let_wait)
        waited.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._phases = QWidget()
        self._phases.setLayout(row(self.gone_ahead, waited, grow=self.gone_ahead))
        return self._phases

    def _let_wait(self) -> None:
        self._has_own_entries = True
        self.work.let_later_phases_wait()

    def _refresh(self) -> None:
        self.summary.say(self.work.summary())
        self.gone_ahead.say(self.work.gone_ahead())
        self._phases.setVisible(bool(self.gone_ahead.text()))
        for label, text in ((self.who_waits, self.work.who_waits()), (self.warning, self.work.warning())):
            label.say(text)
            label.setVisible(bool(text))
        self.grid.setColumnHidden(BOOKED, not self.work.has_bookings())
        self._fit_columns()
        self._offer_commands()

    def _fit_columns(self) -> None:
        """Description gets the rest. Where that would be too little to read, the widest columns give some up."""
        widths = {}
        for index in range(self.work.columnCount()):
            if index != DESCRIPTION and not self.grid.isColumnHidden(index):
                fitting = max(self.grid.sizeHintForColumn(index), self.grid.horizontalHeader().sectionSizeHint(index))
                widths[index] = max(fitting + 6, _LEAST_FOR_ENTRIES if index >= STATE else 0)
        room = self.width() - _LEAST_FOR_DESCRIPTION
        limits = range(_WIDEST, _LEAST_FOR_ENTRIES, -10)
        fitting_limits = (limit for limit in limits if sum(min(limit, one) for one in widths.values()) <= room)
        widest = next(fitting_limits, limits[-1])
        for index, width in widths.items():
            self.grid.setColumnWidth(index, min(widest, width))

    def _offer_commands(self) -> None:
        chosen = len(self._chosen())
        for widget in (*self._buttons.values(), self.left, self.hold, self.who, self.since):
            widget.setEnabled(bool(chosen))
        self._selected.say(f"{chosen:,} of {count(len(self.work.tasks), 'task')} selected")

    def _chosen(self) -> list[Task]:
        ranges = self.grid.selectionModel().selection()
        rows = {number for part in ranges for number in range(part.top(), part.bottom() + 1)}  # type: ignore[attr-defined]
        return [self.work.tasks[number] for number in sorted(rows)]

    def _select(self, rows: Iterable[int]) -> None:
        """The rows follow each other."""
        if numbers := list(rows):
            first, last = self.work.index(numbers[0], 0), self.work.index(numbers[-1], self.work.columnCount() - 1)
            self.grid.setCurrentIndex(first)
            flags = QItemSelectionModel.SelectionFlag.ClearAndSelect
            self.grid.selectionModel().select(QItemSelection(first, last), flags)

    def _select_found(self) -> None:
        rows = range(len(self.work.tasks))
        self._select(rows if self.search.text() else rows[:1])
        if rows:
            self.grid.setFocus()

    def _filter(self) -> None:
        aircraft, group = (box.currentText() if box.currentIndex() else None for box in (self._aircraft, self._group))
        self.work.show(Filter(Scope(self._scope.currentText()), aircraft, group, self.search.text()))

    def _go_to(self, line: QLineEdit) -> None:
        line.setFocus()
        line.selectAll()

    def _press(self, key: str) -> None:
        if key in self._buttons:
            self._buttons[key].click()
        elif key == "w":
            self._let_wait()
        elif key == "/":
            self._go_to(self.search)
        elif key == "h":
            self._go_to(self.hold)
        elif key == "b" and self._problem.people and (chosen := self._chosen()):
            self.who.setText("; ".join(self.work.named(chosen[0])) if len(chosen) == 1 else "")
            self._go_to(self.who)
        elif self.left.isEnabled() and (key.isdigit() or key in (".", ",")):
            self.left.setFocus()
            self.left.setText(key)

    def _attempt(self, act: Callable[[], object], names: Iterable[str] = ()) -> bool:
        """Says why, if it cannot be done. `names` are the tasks that it enters something on."""
        try:
            act()
        except (BadValue, EditError) as error:
            self.complaint.say(str(error))
            self._refused = list(names)
            return False
        self.complaint.say("")
        return True

    def _move_now(self) -> bool:
        def move() -> None:
            now = read_moment("Now", self.now, self._problem)
            if now != self.work.recorder.now:
                self.work.move_now(Recorder(self._problem, self.work.recorder.schedule, now))

        return self._attempt(move)

    def _enter(self, entry_for: Callable[[Task], Entry]) -> bool:
        def enter() -> None:
            entries = {task.id: entry_for(task) for task in self._chosen()}
            self.work.enter(entries, is_checked=True)

        self._has_own_entries = True
        return self._attempt(enter, [task.id for task in self._chosen()])

    def _restate(self, entry_for: Callable[[Task], Entry]) -> bool:
        return self._enter(lambda task: self.work.entry(task).with_state_of(entry_for(task)))

    def _as_planned(self, task: Task) -> Entry:
        """Bookings stay, as they are no opinion. One that waits for a late task is said to have gone ahead anyway."""
        entry = self.work.entry(task)
        kept = Entry(booked_hours=entry.booked_hours, bookings=entry.bookings)
        planned = self.work.recorder.due.get(task.id)
        if planned is None or not self.work.waits(task):
            return kept
        return replace(kept, status=Status.STARTED if planned.actual_end is None else Status.DONE)

    def _take_typed_and_return(self) -> None:
        if self._take_typed():
            self.grid.setFocus()

    def _take_typed(self) -> bool:
        """Gives the selected tasks what stands in the fields. False if that cannot be done."""
        if self.left.text().strip() and not self._restate(self._typed_progress):
            return False
        self.left.clear()
        if self.hold.text().strip() and not self._enter(self._held):
            return False
        self.hold.clear()
        if self.who.text().strip() and not self._enter(self._done_by):
            return False
        self.who.clear()
        return True

    def _done_by(self, task: Task) -> Entry:
        if not self.work.has_started(task) and not self.work.is_barred(task):
            raise EditError(f"{task.id} has not started, so nobody has done any of it.")
        names = people_called(self._problem, self.who.text(), "Done by")
        if set(names) == set(self.work.named(task)) and not self.work.is_barred(task):
            return self.work.entry(task)
        return replace(self.work.entry(task), people=names, is_correction=self.since.currentText() == _ALSO_BEFORE)

    def _with_since(self, task: Task) -> Entry:
        entry = self.work.entry(task)
        if entry.people is None:
            return entry
        return replace(entry, is_correction=self.since.currentText() == _ALSO_BEFORE)

    def _typed_progress(self, task: Task) -> Entry:
        text = self.left.text().strip()
        try:
            amount: Decimal = (kinds.PERCENT_DONE if text.endswith("%") else kinds.MAN_HOURS).read(
                text, local_notation()
            )
        except BadValue as error:
            raise BadValue(f"{error} Type the man-hours left, such as 2, or how much is done, such as 60%.") from None
        if text.endswith("%"):
            return Entry.with_done(amount)
        whole = planned_hours(self.work.recorder.as_chosen(task))
        if text[-1].isdigit() and _LEAST_LIKELY_PERCENTAGE <= amount <= 100 and amount > whole:
            question = f"{task.id} has only {hours(whole)} in all."
            raise BadValue(f"{question} Type {text}% if that much is done, or {text} h if that much is left.")
        return Entry.with_left(amount)

    def _held(self, task: Task) -> Entry:
        entry, now = self.work.entry(task), self.work.recorder.now
        if self.hold.text().strip() == "-":
            return replace(entry, hold_until=LIFTED)
        until = read_moment("On hold until", self.hold, self._problem)
        if until <= now:
            raise EditError("On hold until: that is not after Now. To lift a hold, type a dash.")
        if entry.status is Status.DONE or (entry.status is None and task.actual_end is not None):
            raise EditError(f"{task.id} is done, so it cannot be on hold. Give it its hours left first.")
        return replace(entry, hold_until=until)

    def _record(self) -> None:
        if not self._take_typed():
            return
        complaint = self.complaint.text()
        if not self._move_now():
            return
        self.complaint.say(complaint)
        unsettled = self._unsettled()
        if not unsettled or ask(self, "Record it as the grid shows it?", unsettled, "Record anyway"):
            self.accept()

    def _unsettled(self) -> str:
        """A line on an entry that was refused, one on the tasks still to check, and any warning. Or nothing."""
        lines = []
        if self.complaint.text() and self._refused:
            lines.append(f"The entry for {listing(self._refused, _MOST_NAMED)} was refused: {self.complaint.text()}")
        if self.work.doubts:
            lines.append(f"Still to check: {listing(self.work.doubts, _MOST_NAMED)}.")
        if self.work.warnings:
            lines.append(f"{self.work.warning()} Today and the status page will say so until it is corrected.")
        return "\n".join(lines)
