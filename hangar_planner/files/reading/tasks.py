"""Makes tasks of the rows that were read: ids, links, sums, and the checks that span columns."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise
from typing import Any

from hangar_planner.files import limits
from hangar_planner.files.cells import name_key
from hangar_planner.files.columns import TASKS, Column
from hangar_planner.files.errors import BadValue
from hangar_planner.files.links import LagUnits, LinkReader, UnknownTask
from hangar_planner.files.reading.fields import BEFORE, OPPOSITES, TIME_FIELDS
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.options import PHASES, Options
from hangar_planner.files.reading.phase_order import common_order
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.rows import Record
from hangar_planner.model.problem import Link, Settings, Task
from hangar_planner.model.wording import listing

_ID, _AIRCRAFT, _GROUP, _AFTER, _PHASE = (TASKS[name] for name in ("Task", "Aircraft", "Group", "After", "Phase"))
_MINUTES, _HOURS, _MAN_HOURS = (TASKS[name] for name in ("Duration (min)", "Duration (h)", "Man-hours"))
_FOUND_IN, _DONE, _HOLD = (TASKS[name] for name in ("Found in", "Done (%)", "On hold until"))
_INDEPENDENT = TASKS["Independent of"]
TIME_LEFT = (TASKS["Remaining (min)"], TASKS["Remaining man-hours"], _DONE)
"""The ways to say what a started task has left. The first that is filled counts."""


def task_faults(values: dict[str, Any], settings: Settings) -> Iterator[tuple[str, str]]:
    """(column, message) for values of one task that contradict each other or the settings."""
    started = values.get("actual_start")
    ended = values.get("actual_end")
    phase = values.get("phase")
    if values.get("duration") is None and values.get("man_hours") is None:
        yield "Duration (min)", "The task has neither a duration nor man-hours."
    if values.get("max_crews") is not None and values["max_crews"] < values.get("crews", 1):
        yield "Max crews", f"Max crews is {values['max_crews']}, fewer than its Crews."
    if ended is not None and started is None:
        yield "Actual start", "The task has an Actual end, so it needs an Actual start."
    if ended is not None and started is not None and ended < started:
        yield "Actual end", "Actual end is before Actual start."
    if isinstance(phase, str) and phase not in settings.phases:
        yield "Phase", f'"{phase}" is not a number or a name in the Phases setting.'
    low, high = values.get("optimistic"), values.get("pessimistic")
    if low is not None and high is not None and high < low:
        yield "Pessimistic (min)", "The pessimistic time is shorter than the optimistic one."


class TaskMaker:
    """`closed_ids` are those of the tasks that an earlier import left out."""

    def __init__(
        self, located: Located, report: Report, options: Options, settings: Settings, closed_ids: set[str]
    ) -> None:
        self._closed_ids = closed_ids
        self._located = located
        self._report = report
        self._options = options
        self._settings = settings

    def make(self, records: list[Record], closed_rows: set[int]) -> list[Task]:
        """Closed rows are never summed with open ones."""
        if self._options.sum_rows:
            records = self._summed(records, closed_rows)
        if len(records) > limits.TASKS:
            self._fault(f"There are {len(records):,} tasks; a plan may have {limits.TASKS:,}.", None, None)
            return []
        self._link(records, self._give_ids(records))
        if not self._settings.phases:
            self._ask_for_order_of_phases(records)
        phases = {name_key(name): name for name in self._settings.phases}
        steps: Counter[tuple[str, str]] = Counter()
        tasks = []
        for record in records:
            if record.faulty:
                continue
            if isinstance(phase := record.values.get(_PHASE), str):
                record.values[_PHASE] = phases.get(name_key(phase), phase)
            values = record.arguments((*TASKS.columns, *TIME_FIELDS, *OPPOSITES.values()))
            values["links"] = values.pop(_AFTER.field, ())
            if self._options.row_order and "step" not in values:
                steps[chain := (values["aircraft"], values["group"])] += 1
                values["step"] = steps[chain]
            if self._is_sound(record, values):
                tasks.append(self._with_crew_choice(Task(**values)))
        return tasks

    def _ask_for_order_of_phases(self, records: list[Record]) -> None:
        """Once, if any has a name. The order that is proposed then stands in, so that no row is a fault for it."""
        named = [record for record in records if isinstance(record.values.get(_PHASE), str)]
        if not named:
            return
        spellings: dict[str, str] = {}
        of_aircraft: dict[object, dict[str, None]] = defaultdict(dict)
        for record in named:
            name = spellings.setdefault(name_key(record.values[_PHASE]), record.values[_PHASE])
            of_aircraft[record.values.get(_AIRCRAFT)][name] = None
        order = common_order([list(names) for names in of_aircraft.values()]) or tuple(spellings.values())
        message = f'Phases with names, such as "{order[0]}", need an order. Each ends before the next starts.'
        question = self._located.remark(message, named[0].row, _PHASE, PHASES)
        self._report.fault(replace(question, choices=("; ".join(order),)))
        self._settings = replace(self._settings, phases=order)

    def _fault(self, message: str, row: int | None, column: Column | None, asks: str | None = None) -> None:
        self._report.fault(self._located.remark(message, row, column, asks))

    def _note(self, message: str, row: int | None, column: Column) -> None:
        self._report.note(self._located.remark(message, row, column))

    def _is_sound(self, record: Record, values: dict[str, Any]) -> bool:
        faults = [(TASKS[name], message) for name, message in task_faults(values, self._settings)]
        if record.values.get(_MINUTES, values.get("duration")) != values.get("duration"):
            faults.append((_HOURS, "Duration (h) and Duration (min) disagree. Keep one."))
        for column, message in faults:
            present = next((c for c in TIME_FIELDS if c in self._located.fields), column)
            self._fault(message, record.row, present if column is _MINUTES else column)
        self._note_progress(record, values)
        if values.get("can_split") and not values.get("can_pause", True):
            self._note("Can split has no effect, as Can pause is no.", record.row, TASKS["Can split"])
        if any(group == values["group"] for group, _ in values.get("or_groups", ())):
            self._note("The task's own group has no effect here.", record.row, TASKS["Or group"])
        return not faults

    def _note_progress(self, record: Record, values: dict[str, Any]) -> None:
        stated = [column for column in TIME_LEFT if column.field in values]
        if "actual_start" not in values:
            for column in (column for column in stated if column is not _DONE or 0 < values[_DONE.field] < 100):
                name = column.name.removesuffix(" (min)")
                remedy = "Give it one, or use Read progress from a file once there is a plan."
                self._note(f"{name} is not used, as the task has no Actual start. {remedy}", record.row, column)
            if _HOLD.field in values:
                self._note("Only a started task can be on hold. Give this one a Not before.", record.row, _HOLD)
        elif "actual_end" in values:
            return
        elif not stated and _HOLD.field in values:
            self._note("A task on hold without Remaining has all of its work left.", record.row, _HOLD)
        elif not stated:
            self._note("A started task without Remaining is taken to be going as planned.", record.row, TIME_LEFT[0])
        elif self._settings.now is None:
            self._note("With no Now setting, Remaining counts from the Actual start.", record.row, stated[0])

    def _with_crew_choice(self, task: Task) -> Task:
        most = self._options.max_crews
        if most is None or task.duration is not None or task.max_crews is not None or most <= task.crews:
            return task
        return replace(task, max_crews=most)

    def _summed(self, records: list[Record], closed_rows: set[int]) -> list[Record]:
        by = _ID if _ID in self._located.fields else TASKS["Description"]
        if by not in self._located.fields:
            self._fault("Rows can be summed only by a Task or Description column, and there is neither.", None, None)
        merged: dict[object, Record] = {}
        for record in records:
            values = record.values
            alone = record.faulty or by not in values or not any(column in values for column in TIME_FIELDS)
            key = object() if alone else (values[_AIRCRAFT], values[by], values[_GROUP], _MAN_HOURS in values)
            first = merged.setdefault((key, record.row in closed_rows), record)
            if first is not record:
                for column, value in values.items():
                    if column in (*TIME_FIELDS, TASKS["Remaining man-hours"], TASKS["Booked (h)"]):
                        first.values[column] = first.values.get(column, 0) + value
                    elif column in (_AFTER, BEFORE, _INDEPENDENT, TASKS["Licence"]):
                        first.values[column] = tuple(dict.fromkeys(first.values.get(column, ()) + value))
                    elif first.values.setdefault(column, value) != value:
                        self._note("Summed rows differ here; the first row's value is kept.", record.row, column)
        self._note(f"{len(records):,} rows were summed into {len(merged):,} tasks.", None, by)
        return list(merged.values())

    def _give_ids(self, records: list[Record]) -> dict[str, list[Record]]:
        """Makes every id unique, and returns the rows of each id as it was written."""
        cards = defaultdict(list)
        for record in records:
            if _ID in record.values:
                cards[record.values[_ID]].append(record)
        copies = [
            later
            for rows in cards.values()
            for earlier, later in pairwise(rows)
            if (earlier.values, earlier.extra) == (later.values, later.extra)
        ]
        taken = set(cards)
        for card, rows in cards.items():
            if len(rows) > 1:
                apart = [c for c in (_AIRCRAFT, _GROUP) if len({record.values.get(c) for record in rows}) > 1]
                repeats: Counter[str] = Counter()
                for record in rows:
                    name = base = " ".join([card, *(str(record.values.get(column)) for column in apart)])
                    while name in taken:
                        repeats[base] += 1
                        name = f"{base} #{repeats[base]}"
                    taken.add(name)
                    record.values[_ID] = name
        self._note_repeats({card: rows for card, rows in cards.items() if len(rows) > 1})
        for record in copies:
            self._note("The row is the same as an earlier one, and both are planned.", record.row, _ID)
        fresh = (name for number in count(1) if (name := f"T{number}") not in taken)
        for record in records:
            if _ID not in record.values:
                record.values[_ID] = next(fresh)
                cards[record.values[_ID]].append(record)
        return dict(cards)

    def _note_repeats(self, repeated: dict[str, list[Record]]) -> None:
        if not repeated:
            return
        first = next(iter(repeated.values()))
        message = (
            f"Ids that stand on several rows were lengthened to tell the rows apart: {listing(repeated)}. "
            f'Rows {first[0].row} and {first[1].row} are now "{first[0].values[_ID]}" and "{first[1].values[_ID]}".'
        )
        if any(re.fullmatch(r"\d+\.\d+", card) for card in repeated):
            message += " To Excel 1.1 and 1.10 are one number, unless the column is formatted as text."
        self._note(message, first[1].row, _ID)

    def _link(self, records: list[Record], cards: dict[str, list[Record]]) -> None:
        """Turns the ids of other tasks, as they were written, into each task's links."""
        if self._located.fields.keys().isdisjoint((_AFTER, BEFORE, _FOUND_IN, _INDEPENDENT)):
            return
        units = LagUnits(hours_per_day=self._options.hours_per_day, decimal_mark=self._options.decimal_mark)
        reader = LinkReader(cards, units)

        def linked(record: Record, column: Column) -> Iterator[tuple[Record, Link]]:
            """Each row that the cell names, with its link as it was written."""
            for link in self._links_under(column, record, reader):
                rows = cards[link.earlier]
                own = [row for row in rows if row.values.get(_AIRCRAFT) == record.values.get(_AIRCRAFT)]
                yield from ((row, link) for row in own or rows)

        earlier = {record.row: list(linked(record, _AFTER)) for record in records}
        for record in records:
            for later, link in linked(record, BEFORE):
                earlier[later.row].append((record, link))
        for record in records:
            # A card that stands on several rows is followed on all of them.
            named = [other for other, _ in linked(record, _FOUND_IN)]
            sources = [other for other in named if other is not record]
            if named and not sources:
                self._fault("A task cannot be found in itself.", record.row, _FOUND_IN)
            record.values.pop(_FOUND_IN, None)
            if sources:
                record.values[_FOUND_IN] = sources[0].values[_ID]
                earlier[record.row] += [(other, Link(other.values[_ID])) for other in sources[1:]]
            record.values[_AFTER] = tuple(_from(other.values[_ID], link) for other, link in earlier[record.row])
            if _INDEPENDENT in record.values:
                named = [other for other, _ in linked(record, _INDEPENDENT)]
                others = [other.values[_ID] for other in named if other is not record]
                if named and not others:
                    self._fault("A task cannot be independent of itself.", record.row, _INDEPENDENT)
                record.values[_INDEPENDENT] = tuple(dict.fromkeys(others))

    def _links_under(self, column: Column, record: Record, reader: LinkReader) -> Iterator[Link]:
        """Those that can be read. Each of the others is reported."""
        listed = record.values.get(column)
        if not listed:
            return
        for entry in reader.entries(listed if isinstance(listed, str) else ";".join(listed)):
            try:
                if column in (_AFTER, BEFORE):
                    yield reader.fixed_link(entry)
                elif card := reader.task_called(entry):
                    yield Link(card)
                else:
                    raise UnknownTask(entry)
            except UnknownTask as error:
                self._fault(self._no_such_task(entry, error.name, column) + error.advice, record.row, column)
            except BadValue as error:
                self._fault(str(error), record.row, column, error.asks)
            while reader.notes:
                self._note(reader.notes.pop(), record.row, column)

    def _no_such_task(self, entry: str, card: str, column: Column) -> str:
        if closed := next((name for name in (entry, card) if name in self._closed_ids), None):
            return f'"{closed}" is closed, and so not planned. Remove the link to it.'
        if_own = 'If the column is your own, add "(own)" to its header.'
        if column is _FOUND_IN:
            return f'There is no task "{card}" to have found it. {if_own}'
        if column is _INDEPENDENT:
            return f'There is no task "{card}" to be independent of. {if_own}'
        return f'There is no task "{card}" for it to come {column.name.lower()}.'


def _from(earlier: str, link: Link) -> Link:
    return link if link.earlier == earlier else replace(link, earlier=earlier)
