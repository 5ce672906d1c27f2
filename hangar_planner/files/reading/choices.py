"""A planner's answers about one file, as the import dialog holds them while they change."""

from __future__ import annotations

from dataclasses import dataclass, field

from hangar_planner.files import columns
from hangar_planner.files.cells import Book
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import fields
from hangar_planner.files.reading.headers import Located, suggestions
from hangar_planner.files.reading.options import (
    OWN_COLUMN,
    OWN_SHEET,
    PHASES,
    ROSTER_MONTH,
    Options,
    as_list_entry,
    key_of,
)
from hangar_planner.files.reading.task_sheet import top_of

OWN = "own"
"""The answer that a column or a sheet is the planner's own."""
TASKS = columns.TASKS.name
_OF_ONE_FILE = ("Start", "Error cells are empty", "Header row", "Sheet", ROSTER_MONTH, PHASES)
_SPREADABLE = tuple(column.name for column in fields.SPREADABLE)


def sheet_key(located: Located) -> str:
    """The tasks' sheet goes by TASKS, as a text file's only sheet changes its name with the file."""
    return TASKS if located.table is columns.TASKS else located.sheet.name


@dataclass
class Choices:
    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    """By `sheet_key` and header, the name of a field, or OWN."""
    sheets: dict[str, str] = field(default_factory=dict)
    """By sheet, the name of a table, or OWN."""
    settings: dict[str, str] = field(default_factory=dict)

    def choose_column(self, sheet: str, header: str, meaning: str) -> None:
        """A field has one column, unless it is a list. An empty meaning takes the answer back."""
        chosen = self.columns.setdefault(sheet, {})
        if meaning != OWN and meaning not in _SPREADABLE:
            for other in [other for other, its in chosen.items() if its == meaning]:
                del chosen[other]
        chosen.pop(header, None)
        if meaning:
            chosen[header] = meaning

    def choose_sheet(self, sheet: str, meaning: str) -> None:
        """What was said of its columns was said of another table."""
        if meaning == TASKS:
            self.choose_setting("Sheet", sheet)
        self.columns.pop(sheet, None)
        self.sheets.pop(sheet, None)
        if meaning and meaning != TASKS:
            self.sheets[sheet] = meaning

    def choose_setting(self, name: str, value: str) -> None:
        if name in ("Sheet", "Header row", "Encoding"):  # the tasks' headers are others now
            self.columns.pop(TASKS, None)
        self.settings.pop(name, None)
        if value:
            self.settings[name] = value

    def options(self) -> Options:
        """The same as `--map` and `--set` would give. Raises FileError for a setting that cannot be read."""
        lists: dict[str, list[str]] = {}
        for sheet, meaning in self.sheets.items():
            lists.setdefault(OWN_SHEET if meaning == OWN else f"{meaning} sheet", []).append(as_list_entry(sheet))
        for sheet, chosen in self.columns.items():
            for header, meaning in chosen.items():
                if meaning == OWN:
                    lists.setdefault(OWN_COLUMN, []).append(as_list_entry(f"{sheet}.{header}"))
                else:
                    lists.setdefault(f"{sheet}.{meaning}", []).append(header)
        return Options.parse({name: "; ".join(entries) for name, entries in lists.items()}, self.settings)

    def suggest(self, tasks: Located) -> None:
        """Fills in what is likely for a list of tasks in the planner's own layout, for them to look over."""
        likely = suggestions(tasks)
        for column, index in likely.items():
            self.choose_column(TASKS, tasks.headers[index], column.name)
        keys = [(likely | tasks.fields).get(columns.TASKS[name], 0) for name in ("Aircraft", "Group", "Task")]
        cards = [tuple(map(cells.get, keys)) for number, cells in tasks.sheet.rows.items() if number > tasks.row]
        is_ours = tasks.headers.get(keys[2]) == "Task"
        if keys[2] in tasks.filled and not is_ours and len(set(cards)) < 0.9 * len(cards):
            # Bookings, of real checks on which many work at once.
            self.settings |= {"Sum rows": "yes", "Tasks at once": "any"}

    def to_remember(self) -> dict[str, object]:
        """What would hold for the next file of this kind."""
        settings = {name: value for name, value in self.settings.items() if name not in _OF_ONE_FILE}
        return {"columns": self.columns, "sheets": self.sheets, "settings": settings}

    def restore(self, remembered: dict[str, object], book: Book) -> None:
        """Takes over the answers about sheets and columns that this file has too."""

        def texts(part: object) -> dict[str, str]:
            return (
                {name: text for name, text in part.items() if isinstance(text, str)} if isinstance(part, dict) else {}
            )

        self.settings |= texts(remembered.get("settings"))
        by_sheet = remembered.get("columns")
        by_sheet = by_sheet if isinstance(by_sheet, dict) else {}
        self.columns[TASKS] = texts(by_sheet.get(TASKS))
        for sheet in (sheet for sheet in book.sheets if sheet.name != TASKS):
            if meaning := texts(remembered.get("sheets")).get(sheet.name):
                self.sheets[sheet.name] = meaning
            if chosen := texts(by_sheet.get(sheet.name)):
                present = {key_of(as_text(cell)) for cells in top_of(sheet).rows.values() for cell in cells.values()}
                self.columns[sheet.name] = {header: its for header, its in chosen.items() if key_of(header) in present}
