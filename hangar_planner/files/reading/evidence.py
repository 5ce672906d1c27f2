"""What the values of an unused column look like, beside the names that the workbook uses."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from datetime import datetime, time, timedelta
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import islice

from hangar_planner.files import calendar_names, columns, dates, kinds
from hangar_planner.files.cells import Unreadable, name_key
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import BadValue
from hangar_planner.files.links import NO_ENTRY, LinkReader
from hangar_planner.files.reading import statuses, vocabulary
from hangar_planner.files.reading.error_cells import is_error_text
from hangar_planner.files.reading.headers import Located
from hangar_planner.model.problem import Problem

_EAST_ASIAN_WEEKDAYS = re.compile(r"(?:[月火水木金土日월화수목금토일](?:曜日?|요일)?\W*|(?:[周週]|星期).[\W至到]*)+")
_SAMPLE = 200
_MOST = 0.75
"""Above this share the odd cell out is a slip or a total, and not a sign that the column is something else."""


def parts_of(cell: object) -> list[str]:
    return [part for part in map(str.strip, re.split(r"[;,\n]", kinds.as_text(cell))) if part]


def person_key(name: str) -> str:
    """Equal for "Surname, Name" and "Name Surname", in any case. The parts of a staff code keep their order."""
    if any(map(str.isdigit, name)):
        return name_key(name)
    return " ".join(sorted(calendar_names.folded(name).replace(",", " ").replace(".", " ").split()))


class Names:
    """What the tables found so far name, as keys. The first is Tasks, unless they are added to an open `plan`."""

    def __init__(self, tables: list[Located], closed_statuses: tuple[str, ...], plan: Problem | None = None) -> None:
        self._tables = tables
        self.plan = plan
        self.closed_statuses = closed_statuses
        self._ids: dict[int | None, set[str]] = {}
        self._link_readers: dict[int | None, LinkReader] = {}

    def _under(self, table: Table, *names: str) -> set[object]:
        places = [(at, at.fields.get(table[name])) for at in self._tables if at.table is table for name in names]
        return {cell for at, index in places for cell in at.cells(index).values()}

    @staticmethod
    def _keys(cells: Iterable[object]) -> set[str]:
        return {name_key(kinds.as_text(cell)) for cell in cells}

    @property
    def tasks(self) -> set[str]:
        """Worked out again once a column has been taken for the ids."""
        index = self._tables[0].fields.get(columns.TASKS["Task"])
        if index not in self._ids:
            self._ids[index] = self._keys(self._under(columns.TASKS, "Task"))
        return self._ids[index]

    @property
    def links(self) -> LinkReader:
        """A reader of links to `tasks`."""
        index = self._tables[0].fields.get(columns.TASKS["Task"])
        if index not in self._link_readers:
            self._link_readers[index] = LinkReader(self.tasks)
        return self._link_readers[index]

    @cached_property
    def types(self) -> set[str]:
        return self._keys(self._under(columns.AIRCRAFT, "Type"))

    @cached_property
    def aircraft(self) -> set[str]:
        return self._keys(self._under(columns.TASKS, "Aircraft") | self._under(columns.AIRCRAFT, "Aircraft"))

    @cached_property
    def groups(self) -> set[str]:
        return set(self._spelled_groups)

    @cached_property
    def _spelled_groups(self) -> dict[str, str]:
        needed = {part for cell in self._under(columns.TASKS, "Also needs") for part in parts_of(cell)}
        needed |= {re.sub(r" ?[xX×*] ?\d+$", "", part) for part in needed}
        others = {part.partition(":")[0] for cell in self._under(columns.TASKS, "Or group") for part in parts_of(cell)}
        cells = self._under(columns.TASKS, "Group") | self._under(columns.GROUPS, "Group") | needed | others
        names = [*sorted(map(kinds.as_text, cells)), *(group.name for group in (self.plan or Problem()).groups)]
        return {name_key(name): name for name in names}

    def group_called(self, header: str) -> str | None:
        """The group that a column is headed by, in the singular or the plural."""
        key = name_key(header)
        spellings = (key, f"{key}s", key.removesuffix("s"))
        return next((self._spelled_groups[one] for one in spellings if one in self._spelled_groups), None)

    @cached_property
    def licences(self) -> set[str]:
        """Those that tasks need."""
        needed = {part for cell in self._under(columns.TASKS, "Licence") for part in parts_of(cell)}
        return self._keys(needed.union(*(task.licences for task in (self.plan or Problem()).tasks)))

    def is_licence(self, header: str) -> bool:
        """Whether a task needs it, perhaps for a type of aircraft."""
        words = header.split()
        return any(name_key(" ".join(words[:length])) in self.licences for length in range(1, len(words) + 1))

    @cached_property
    def _held(self) -> set[str]:
        """The licences that people have, in a list or as the headers of ticks, and each without its type."""
        held = {part for cell in self._under(columns.PEOPLE, "Licences") for part in parts_of(cell)}
        for at in (at for at in self._tables if at.table is columns.PEOPLE):
            held |= {at.headers[index] for index in at.filled if Unused(at, index, self).is_mostly_ticks()}
        return self._keys(held | {name.rpartition(" ")[0] or name for name in held}) - self.groups

    def is_held(self, licence: str) -> bool:
        return name_key(licence) in self._held

    @property
    def speaks_of_licences(self) -> bool:
        """Whether tasks need any, or have a column that may say so."""
        tasks = (at for at in self._tables if at.table is columns.TASKS)
        headers = (at.headers[index] for at in tasks for index in at.filled - at.own)
        return bool(self.licences) or any(vocabulary.has(header, "licen*") for header in headers)

    @cached_property
    def people(self) -> set[str]:
        """By `person_key`."""
        cells = self._under(columns.PEOPLE, "Person") | self._under(columns.ROSTER, "Person")
        names = [*map(kinds.as_text, cells), *(self.plan or Problem()).person_by_name]
        return {person_key(name) for name in names if columns.PEOPLE.find(name) is not columns.PEOPLE["Person"]}

    @property
    def has_list_of_people(self) -> bool:
        return self.has_values(columns.PEOPLE["Person"])

    @cached_property
    def shift_codes(self) -> set[str]:
        return set(map(kinds.as_text, self._under(columns.SHIFT_CODES, "Code")))

    @property
    def has_schedule(self) -> bool:
        return any(at.table is columns.SCHEDULE for at in self._tables)

    @cached_property
    def zones(self) -> set[str]:
        return self._keys(self._under(columns.TASKS, "Zone") | self._under(columns.ZONES, "Zone"))

    @cached_property
    def bays(self) -> set[str]:
        return self._keys(self._under(columns.AIRCRAFT, "Bay") | self._under(columns.BAYS, "Bay"))

    def has_values(self, column: Column) -> bool:
        return any(at.fields.get(column) in at.filled for at in self._tables)


class Unused:
    """A column that no field has taken."""

    def __init__(self, located: Located, index: int, names: Names) -> None:
        self.located = located
        self.index = index
        self.names = names
        self.header = located.headers[index]
        self.cells = {row: cell for row, cell in located.cells(index).items() if not isinstance(cell, Unreadable)}
        distinct = dict.fromkeys(self.cells.values())
        self.values = [cell for cell in islice(distinct, _SAMPLE) if kinds.as_text(cell).lower() not in NO_ENTRY]

    def _mostly(self, test: Callable[[object], object]) -> bool:
        misses = 0
        for cell in self.values:
            try:
                misses += not test(cell)
            except BadValue:
                misses += 1
            if misses >= (1 - _MOST) * len(self.values):
                return False
        return bool(self.values)

    def beside(self, column: Column) -> dict[int, object]:
        """The cells of a field of the same table."""
        return self.located.cells(self.located.fields.get(column))

    def is_anything(self) -> bool:
        return bool(self.values)

    def is_text(self) -> bool:
        return self._mostly(lambda cell: isinstance(cell, str) and re.search(r"[^\W\d]", cell) and not is_date(cell))

    def reads_as(self, kind: kinds.Kind) -> bool:
        notation = kinds.Notation(None, dates.DAY_FIRST, ".", hours_per_day=8)
        return self._mostly(lambda cell: kind.read(cell, notation) is not None)

    def is_all(self, kind: kinds.Kind) -> bool:
        """Whether every cell, without exception, can be read so."""
        cells = self.located.cells(self.index).values()
        try:
            for cell in set(cells):
                kind.read(cell, kinds.Notation())
        except BadValue:
            return False
        return not any(isinstance(cell, Unreadable) or is_error_text(kinds.as_text(cell)) for cell in cells)

    def is_numbers(self) -> bool:
        return self.reads_as(kinds.NUMBER)

    def is_lengths(self) -> bool:
        return self.reads_as(kinds.WAIT)

    def is_counts(self) -> bool:
        """Small whole numbers, other than the rows' own numbering."""
        numbered = enumerate(self.cells.values(), 1)
        is_numbering = len(self.cells) > 2 and all(kinds.as_text(cell) == str(number) for number, cell in numbered)
        return not is_numbering and self._mostly(lambda cell: kinds.CREWS_OR_NONE.read(cell, kinds.Notation()) < 200)

    def is_percentages(self) -> bool:
        return self._mostly(lambda cell: statuses.shares_done([cell]))

    def is_weekdays(self) -> bool:
        languages = dates.weekday_languages(map(kinds.as_text, self.values[:20]))
        return self._mostly(lambda cell: dates.weekdays(kinds.as_text(cell), languages))

    def is_east_asian_weekdays(self) -> bool:
        return self._mostly(lambda cell: _EAST_ASIAN_WEEKDAYS.fullmatch(kinds.as_text(cell)))

    def is_ticks(self) -> bool:
        return all(statuses.is_ticked(cell) is not None for cell in self.values)

    def is_mostly_ticks(self) -> bool:
        """Half of its cells or more, since a total may stand under them."""
        ticks = sum(statuses.is_ticked(cell) is not None for cell in self.cells.values())
        return not self.values or 2 * ticks >= len(self.cells)

    @cached_property
    def _is_dates(self) -> bool:
        return self._mostly(lambda cell: is_date(cell) or dates.relative_moment(cell, day_ends=False) is not None)

    def is_dates(self) -> bool:
        return self._is_dates

    def has_dates(self) -> bool:
        """Whether any value is a date, however many are words such as TBC."""
        return any(map(is_date, self.values))

    def is_clock_times(self) -> bool:
        """Times of day that could not as well be numbers."""

        def is_clock(cell: object) -> bool:
            is_typed = isinstance(cell, str) and bool(re.search(r"[:hm]", cell.lower()))
            return (is_typed or isinstance(cell, time | timedelta | datetime)) and dates.time_of_day(cell) >= 0

        return self._mostly(is_clock)

    def is_times_as_digits(self) -> bool:
        """Such as 630 and 1400."""
        return self._mostly(lambda cell: re.fullmatch(r"([01]?\d|2[0-3])[0-5][05]", kinds.as_text(cell)))

    def is_quarter_hours_as_digits(self) -> bool:
        """Such as 630 and 1400, in the daytime: unlike a count of seats or a serial number."""
        return self._mostly(lambda cell: re.fullmatch(r"(0?[5-9]|1\d|2[0-3])(00|15|30|45)", kinds.as_text(cell)))

    def is_times_beside_dates(self) -> bool:
        """Whether it can be read as the times of day of a column of dates."""
        return self._mostly(lambda cell: dates.time_beside_date(cell) >= 0)

    def has_times_of_day(self) -> bool:
        """Whether any of its dates has a time other than midnight."""
        moments = (dates.calendar_moment(cell, dates.DAY_FIRST) for cell in self.values if is_date(cell))
        return any(isinstance(moment, datetime) and moment.time() != time() for moment in moments)

    def is_dates_of_aircraft(self) -> bool:
        """Dates that are the same on all rows of an aircraft."""
        return self.is_dates() and self.is_alike_on_each_aircraft()

    def is_alike_on_each_aircraft(self) -> bool:
        aircraft = self.beside(columns.TASKS["Aircraft"])
        pairs = {(aircraft.get(row), cell) for row, cell in self.cells.items()}
        return len(pairs) == len({name for name, _ in pairs})

    def is_dates_of_started_tasks(self) -> bool:
        return self.is_dates() and self.cells.keys() <= self.beside(columns.TASKS["Actual start"]).keys()

    def names_any(self, keys: set[str]) -> bool:
        return any(name_key(part) in keys for cell in self.values for part in (kinds.as_text(cell), *parts_of(cell)))

    def names_only(self, keys: set[str]) -> bool:
        links = LinkReader(keys)

        def is_named(cell: object) -> bool:
            text = kinds.as_text(cell)
            if name_key(text) in keys or all(name_key(part) in keys for part in parts_of(cell)):
                return True
            return bool(links.tasks_in(text))

        return self._mostly(is_named)

    def is_groups(self) -> bool:
        return self.names_any(self.names.groups)

    def is_people(self) -> bool:
        """Whether half of its values or more are people who are known."""
        known = sum(person_key(kinds.as_text(cell)) in self.names.people for cell in self.values)
        return known > 0 and 2 * known >= min(len(self.values), len(self.names.people))

    @property
    def parts(self) -> set[str]:
        """The entries of the lists in it."""
        return {part for cell in self.values for part in parts_of(cell)}

    def is_other_groups(self) -> bool:
        """Groups other than the task's own."""
        if not self.names_only(self.names.groups):
            return False
        own = self.beside(columns.TASKS["Group"])
        return all(cell != own.get(row) for row, cell in self.cells.items())

    def is_aircraft(self) -> bool:
        return self.names_any(self.names.aircraft)

    def is_zones(self) -> bool:
        return self.names_any(self.names.zones)

    def is_bays(self) -> bool:
        return self.names_any(self.names.bays)

    def _ids_in(self, cell: object) -> list[str]:
        """The ids of a list, or none unless each entry is one."""
        text = kinds.as_text(cell)
        for entries in ([text], parts_of(text), re.split(r"[;,\s]+", text)):
            keys = [name_key(entry) for entry in entries]
            if all(key in self.names.tasks for key in keys):
                return keys
        return self.names.links.tasks_in(text)

    def is_links(self) -> bool:
        """Ids of other tasks, in no circle."""
        if not self._mostly(self._ids_in):
            return False
        ids = self.beside(columns.TASKS["Task"])
        links = {name_key(kinds.as_text(ids.get(row))): self._ids_in(cell) for row, cell in self.cells.items()}
        try:
            TopologicalSorter(links).prepare()
        except CycleError:
            return False
        return True

    def is_ids_of_other_tasks(self) -> bool:
        """Unlike links, they may name each other."""
        ids = self.beside(columns.TASKS["Task"])
        return self._mostly(self._ids_in) and any(cell != ids.get(row) for row, cell in self.cells.items())

    def is_named_by(self, other: Unused) -> bool:
        """Whether it has a different value on each row, and the other column lists such values."""
        keys = {name_key(kinds.as_text(cell)) for cell in self.cells.values()}
        return len(keys) == len(self.cells) and other.names_only(keys)

    def is_on_every_task(self) -> bool:
        return self.cells.keys() >= self.beside(columns.TASKS["Task"]).keys()

    def is_plainly_links(self) -> bool:
        """Links that could not as well be counts."""
        return self.is_links() and (any(len(self._ids_in(cell)) > 1 for cell in self.values) or not self.is_counts())

    def mentions_tasks(self) -> bool:
        """An entry begins with an id, as in 12FS+2h."""
        starts = (re.split(r"(?i)\s|[fs]{2}\b|\+", part)[0] for cell in self.values for part in parts_of(cell))
        return self.names_any(self.names.tasks) or any(name_key(start) in self.names.tasks for start in starts)

    def rows_where(self, test: Callable[[object], object]) -> set[int]:
        """Among the tasks that have no Actual end, and would so be planned."""
        chosen = {cell for cell in set(self.cells.values()) if test(cell)}
        ended = self.beside(columns.TASKS["Actual end"]) if chosen else {}
        return {row for row, cell in self.cells.items() if cell in chosen and row not in ended}

    def is_some_of_the_tasks(self, rows: set[int]) -> bool:
        """A list in which every task is over is the record of an earlier check, which people plan again."""
        return 0 < len(rows) < len(self.beside(columns.TASKS["Group"]))
