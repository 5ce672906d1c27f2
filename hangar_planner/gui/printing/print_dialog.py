"""Chooses what to print, beside a preview that follows each choice."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QRadioButton, QWidget

from hangar_planner.gui.common.widgets import Label, column, tip
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.printing.choice import Choice, Kind
from hangar_planner.gui.printing.preview import Preview
from hangar_planner.gui.printing.printouts import Printouts
from hangar_planner.model import wording
from hangar_planner.model.problem import DAY
from hangar_planner.model.shifts import midnight_before, shift_at, shifts_between
from hangar_planner.model.wording import capital
from hangar_planner.planning import Cancelled

_UNNOTICED_MS = 250
_KINDS = {
    Kind.SHIFT_SHEETS: ("&Shift sheets", "The open cards of each {group}, one shift to a page."),
    Kind.PERSON_LISTS: ("A list for each p&erson", "The open cards and free times of everybody who is on duty."),
    Kind.STATUS: ("Status for the &morning meeting", "One page: releases, what is behind, parts and absences."),
    Kind.OWNER_REPORT: ("Report for an &owner", "One {aircraft}, and nothing of any other."),
    Kind.OVERVIEW: ("Gantt o&verview", "A row for each {aircraft}, then for each {group}."),
    Kind.TASKS: ("Gantt with a line for each &task", "Each {aircraft} begins a new page."),
}


def _box(name: str, items: dict[object, str]) -> QComboBox:
    box = QComboBox(accessibleName=name, maxVisibleItems=20, minimumContentsLength=12)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for value, text in items.items():
        box.addItem(text, value)
    return box


def _pick(box: QComboBox, value: object) -> None:
    """The first item, if the value is not among them."""
    box.setCurrentIndex(max(0, box.findData(value)))


class PrintDialog(Preview):
    """Opens on `choice`. Only the fields that bear on the chosen kind of page are shown."""

    def __init__(self, parent: QWidget, printouts: Printouts, choice: Choice) -> None:
        side = QWidget(minimumWidth=270, maximumWidth=270)
        super().__init__(parent, side)
        self._printouts = printouts
        self._worker: Worker | None = None
        kinds = [kind for kind in _KINDS if kind is not Kind.PERSON_LISTS or printouts.view.problem.people]
        self._kinds = {kind: QRadioButton(_KINDS[kind][0]) for kind in kinds}
        self._about = Label(role="faint", wrap=True)
        self._make_fields(choice)
        side.setLayout(column(*self._kinds.values(), self._about, self._fields, None))
        self._kinds[choice.kind].setChecked(True)
        self.first_field = self._kinds[choice.kind]

        self._patience = QTimer(self, singleShot=True, interval=_UNNOTICED_MS)
        self._patience.timeout.connect(partial(self.show_nothing, "Laying out the pages…"))
        self._days_by_kind = {kind: (0, self._last.count() - 1) for kind in (Kind.OVERVIEW, Kind.TASKS)}
        self._days_at_first = self._first.currentIndex(), self._last.currentIndex()
        self._show_fields(choice.kind)
        self._connect()

    def _connect(self) -> None:
        self._first.currentIndexChanged.connect(self._keep_last_after_first)
        self._last.currentIndexChanged.connect(self._keep_first_before_last)
        for box in (self._first, self._last, self._shift, self._group, self._person, self._aircraft, self._owned):
            box.currentIndexChanged.connect(lambda _: self._follow())
        for switch in (*self._kinds.values(), self._changes, self._open_work, self._shared):
            switch.toggled.connect(lambda _: self._follow())
        for kind, radio in self._kinds.items():
            radio.toggled.connect(partial(self._switch_kind, kind))

    def _make_fields(self, choice: Choice) -> None:
        work, view = self._printouts.work, self._printouts.view
        settings, terms = view.problem.settings, view.terms
        first, last = choice.days or (work.first, work.last)
        earliest = min(first, work.first, shift_at(view.problem, work.first).start)
        midnights = range(midnight_before(settings, earliest), max(last, work.last + 1), DAY)
        shifts = shifts_between(view.problem, midnights.start, midnights.stop)
        days: dict[object, str] = {day: wording.day(settings, day) for day in midnights}
        shifts.sort(key=lambda shift: shift.start - midnight_before(settings, shift.start))
        aircraft: dict[object, str] = {visit.aircraft: visit.aircraft for visit in view.measures.visits}
        self._first = _box("From", days)
        self._last = _box("To", days)
        self._shift = _box("Shift", {None: "All", **{shift.name: capital(shift.name) for shift in shifts}})
        self._group = _box(capital(terms.group), {None: "All", **{group: group for group in work.groups}})
        self._aircraft = _box(capital(terms.aircraft), {None: "All", **aircraft})
        self._owned = _box(capital(terms.aircraft), aircraft)
        people: dict[object, str] = {name: name for name in view.problem.person_by_name}
        self._person = _box("Person", {None: "All", **people})
        self._shared = QCheckBox("Several people to a pa&ge", checked=choice.shares_pages)
        self._changes = QCheckBox("Add the latest &changes", checked=choice.lists_changes)
        self._changes.setEnabled(bool(self._printouts.issues))
        self._changes.setToolTip(tip("What is new for the next 24 hours, against the revision before."))
        self._open_work = QCheckBox("&List every open card")
        _pick(self._first, midnight_before(settings, first))
        _pick(self._last, midnight_before(settings, last - 1))
        _pick(self._shift, choice.shift)
        _pick(self._group, choice.group)
        _pick(self._person, choice.person)
        _pick(self._aircraft, choice.aircraft)
        self._fields = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._first_label = Label("From")
        self._fields.addRow(self._first_label, self._first)
        for box in (self._last, self._shift, self._group, self._person, self._aircraft, self._owned):
            self._fields.addRow(Label(box.accessibleName()), box)
        self._fields.addRow(self._changes)
        self._fields.addRow(self._open_work)
        self._fields.addRow(self._shared)

    def offer_report_on(self, aircraft: str) -> None:
        _pick(self._owned, aircraft)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            self._follow()

    def _keep_last_after_first(self, first: int) -> None:
        self._last.setCurrentIndex(max(first, self._last.currentIndex()))

    def _keep_first_before_last(self, last: int) -> None:
        self._first.setCurrentIndex(min(last, self._first.currentIndex()))

    def _switch_kind(self, kind: Kind, is_on: bool) -> None:
        """Each kind keeps its own days: a Gantt is mostly wanted for the whole plan, and shift sheets for a day."""
        if not is_on:
            self._days_by_kind[kind] = self._first.currentIndex(), self._last.currentIndex()
            return
        first, last = self._days_by_kind.get(kind, self._days_at_first)
        self._first.setCurrentIndex(first)
        self._last.setCurrentIndex(last)
        self._show_fields(kind)

    def _fields_of(self, kind: Kind) -> tuple[QWidget, ...]:
        if kind is Kind.STATUS:
            return (self._first,)
        if kind is Kind.OWNER_REPORT:
            return self._owned, self._open_work
        if kind is Kind.SHIFT_SHEETS:
            return self._first, self._last, self._shift, self._group, self._aircraft, self._changes
        if kind is Kind.PERSON_LISTS:
            return self._first, self._last, self._shift, self._group, self._person, self._shared
        return self._first, self._last, self._group, self._aircraft

    def _show_fields(self, kind: Kind) -> None:
        terms = self._printouts.view.terms
        self._about.say(_KINDS[kind][1].format(aircraft=terms.aircraft, group=terms.group))
        self._first_label.say("Day" if kind is Kind.STATUS else "From")
        self._first.setAccessibleName(self._first_label.text())
        for field in {field for any_kind in _KINDS for field in self._fields_of(any_kind)}:
            self._fields.setRowVisible(field, field in self._fields_of(kind))

    def _choice(self) -> Choice:
        kind = next(kind for kind, radio in self._kinds.items() if radio.isChecked())
        first = self._first.currentData()
        if kind is Kind.STATUS:
            return Choice(kind=kind, days=(first, first + DAY))
        if kind is Kind.OWNER_REPORT:
            return Choice(kind=kind, aircraft=self._owned.currentData(), lists_open_work=self._open_work.isChecked())
        is_every_day = self._first.currentIndex() == 0 and self._last.currentIndex() == self._last.count() - 1
        days = None if is_every_day else (first, self._last.currentData() + DAY)
        if kind is Kind.PERSON_LISTS:
            person = self._person.currentData()
            return Choice(
                kind=kind,
                days=days,
                shift=self._shift.currentData(),
                group=None if person else self._group.currentData(),
                person=person,
                shares_pages=self._shared.isChecked(),
            )
        return Choice(
            kind=kind,
            days=days,
            shift=self._shift.currentData() if kind is Kind.SHIFT_SHEETS else None,
            group=self._group.currentData(),
            aircraft=self._aircraft.currentData(),
            lists_changes=kind is Kind.SHIFT_SHEETS and self._changes.isChecked(),
        )

    def _follow(self) -> None:
        """Lays out the pages in the background, one choice at a time. A newer choice cancels the one in hand."""
        if not self.isVisible():
            return
        self.withdraw_pages()
        self._patience.start()
        if self._worker is not None:
            self._worker.watch.cancel.set()
            return
        choice, printouts = self._choice(), self._printouts
        self._worker = Worker(lambda worker: printouts.lay_out(choice, worker.watch))
        self._worker.ended.connect(self._take_pages)
        self._worker.begin(is_light=True)

    def _take_pages(self) -> None:
        worker = self._worker
        assert worker is not None
        self._worker = None
        if worker.error is not None and not isinstance(worker.error, Cancelled):
            raise worker.error
        if worker.watch.cancel.is_set():
            self._follow()
        else:
            self._patience.stop()
            self.show_pages(worker.result)

    def done(self, result: int) -> None:
        if self._worker is not None:
            self._worker.watch.cancel.set()
        super().done(result)
