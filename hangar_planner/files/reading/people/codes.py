"""The shift codes: those that are listed, those that the planner has explained, and those still to ask about."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from hangar_planner.files import dates, kinds
from hangar_planner.files.cells import name_key
from hangar_planner.files.columns import PEOPLE, SHIFT_CODES, Column
from hangar_planner.files.errors import MISSING_COLUMN
from hangar_planner.files.reading import fields, unlikely
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.options import ANY_OTHER_CODE, CODE_MEANINGS, Options, as_list_entry
from hangar_planner.files.reading.people.legend import Meaning, legend_on, says_day_off
from hangar_planner.files.reading.rows import Record, RowReader
from hangar_planner.model.problem import DAY, DAY_OFF, Shift, ShiftCode
from hangar_planner.model.wording import clock, count, times_as_code

_CODE, _FROM, _TO = SHIFT_CODES.columns
_MOST_QUESTIONS = 120
_Place = tuple[Located, int, Column | int]


class Codes:
    def __init__(self, reader: RowReader, options: Options, known: tuple[ShiftCode, ...]) -> None:
        self._reader = reader
        self._options = options
        self._codes = {code.name: code for code in known}
        self._entries: dict[str, str] = {}
        self._unknown: dict[str, _Place] = {}
        self._uses: Counter[str] = Counter()

    @property
    def codes(self) -> tuple[ShiftCode, ...]:
        return tuple(self._codes.values())

    def read(self, sheets: list[Located]) -> None:
        seen: dict[str, int] = {}
        for at in sheets:
            has_times = not at.fields.keys().isdisjoint((_FROM, _TO, fields.CODE_HOURS))
            if not has_times and at.filled - at.own - at.used.keys() and not at.faults:
                fault = at.remark(
                    "There is no column From, so each code would be a day off.", at.row, None, MISSING_COLUMN
                )
                self._reader.report.fault(replace(fault, column=_FROM.name, choices=(_FROM.name,)))
            for record in self._reader.records(at):
                name = " ".join(record.values.get(_CODE, "").split())
                if name in seen:
                    self._reader.report.fault(
                        at.remark(f"{name} is already listed in row {seen[name]}.", record.row, _CODE)
                    )
                elif name:
                    seen[name] = record.row
                    self._codes[name] = self._listed(name, at, record)

    def _listed(self, name: str, at: Located, record: Record) -> ShiftCode:
        code = ShiftCode(name=name, extra=record.extra, row=record.row)
        cells = at.sheet.rows[record.row]
        given = [column for column in (_FROM, _TO) if column in record.values]
        if fields.CODE_HOURS in record.values:
            typed = record.values[fields.CODE_HOURS]
            return self._timed(code, typed, (at, record.row, fields.CODE_HOURS)) if typed else code
        if len(given) == 1 and not record.faulty:
            missing = _TO if given == [_FROM] else _FROM
            message = f"{name} has a {given[0].name} but no {missing.name}. Give both, or neither for a day off."
            self._reader.report.fault(at.remark(message, record.row, missing))
        elif given and name == DAY_OFF:
            self._reader.report.fault(
                at.remark("A dash is always a day off, so it cannot have times.", record.row, _CODE)
            )
        elif len(given) == 2:
            shift = Shift(start=record.values[_FROM], end=record.values[_TO])
            shift = self._settled(shift, (cells[at.fields[_FROM]], cells[at.fields[_TO]]), (at, record.row, _TO))
            return replace(code, start=shift.start, end=shift.end)
        return code

    def _timed(self, code: ShiftCode, typed: str, place: _Place) -> ShiftCode:
        hours = dates.hours_between(typed)
        clocks = dates.clocks_in(typed)
        assert hours is not None and clocks is not None
        shift = self._settled(Shift(start=hours[0] % DAY, end=hours[1] % DAY), clocks, place)
        return replace(code, start=shift.start, end=shift.end)

    def _settled(self, shift: Shift, typed: tuple[object, object], place: _Place) -> Shift:
        twelve_hours = self._options.twelve_hours
        if self._reader.is_export and twelve_hours is None and typed == (clock(shift.start), clock(shift.end)):
            return shift
        at, row, column = place
        return unlikely.settled_shift(shift, typed, twelve_hours, at.remark("", row, column), self._reader.report)

    def is_known(self, text: str) -> bool:
        return self._spelled(text) is not None or dates.hours_between(text) is not None

    def _spelled(self, text: str) -> str | None:
        """The listed code that is meant. Case counts only where two codes differ in nothing else."""
        if text in self._codes:
            return text
        alike = [name for name in self._codes if name_key(name) == name_key(text)]
        return alike[0] if len(alike) == 1 else None

    def entry(self, text: str, at: Located, row: int, column: Column | int) -> str:
        """What a roster holds for a cell with this text. An unknown code is kept for `ask_about_unknown`."""
        if text not in self._entries:
            self._entries[text] = self._first_met(" ".join(text.split()), (at, row, column))
        entry = self._entries[text]
        self._uses[entry] += 1
        return entry

    def _first_met(self, text: str, place: _Place) -> str:
        if (listed := self._spelled(text)) is not None:
            return listed
        if dates.hours_between(text):
            timed = self._timed(ShiftCode(name=text), text, place)
            return times_as_code(timed.start or 0, timed.end or 0)
        if kinds.ROSTER_ENTRY.read(text, self._reader.notation) == DAY_OFF:
            return DAY_OFF
        answers = self._options.code_meanings
        answer = answers.get(as_list_entry(text), answers.get(ANY_OTHER_CODE))
        if answer is None:
            self._unknown.setdefault(text, place)
        else:
            self._codes[text] = self._timed(ShiftCode(name=text), answer, place) if answer else ShiftCode(name=text)
        return text

    def pattern(self, codes: tuple[str, ...], at: Located, row: int) -> tuple[str, ...]:
        """Codes of one letter may be written without spaces: DDNN----."""
        days: list[str] = []
        for code in codes:
            is_joined = not self.is_known(code) and all(letter == DAY_OFF or letter in self._codes for letter in code)
            days += code if is_joined else [code]
        return tuple(self.entry(code, at, row, PEOPLE["Pattern"]) for code in days)

    def ask_about_unknown(self, sheets: list[Located]) -> None:
        """A question for each, at its first cell, with the most used first. A legend on `sheets` may answer it."""
        legend: dict[str, Meaning] = {}
        if self._unknown:
            for at in sheets:
                legend |= legend_on(at.sheet, self._unknown)
        for code in sorted(self._unknown, key=lambda code: -self._uses[code])[:_MOST_QUESTIONS]:
            at, row, column = self._unknown[code]
            uses = count(self._uses[code], "time")
            message = f'"{code}" is not in Shift codes, and is used {uses}. Is it a shift or a day off?'
            question = at.remark(message, row, column, CODE_MEANINGS)
            if meaning := legend.get(code):
                proposed = (meaning.answer,) if meaning.answer else ()
                question = replace(question, message=f'{message} The legend says "{meaning.words}".', choices=proposed)
            elif says_day_off(code):
                question = replace(question, choices=("off",))
            self._reader.report.fault(replace(question, header=code, samples=(uses,)))
