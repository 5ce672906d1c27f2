"""The largest input that the program takes. Each is well above real use, and keeps time and memory bounded."""

from hangar_planner.model.problem import DAY

TASKS = 100_000
ROWS = TASKS + 200  # titles, headers and totals come on top
PIECES = 500_000  # a task has a row for each group and each shift that it works in
COLUMNS = 1_200  # a roster's days, and some totals
CELLS = 5_000_000
UNPACKED_BYTES = 400_000_000
TEXT_FILE_BYTES = 100_000_000
XML_ELEMENTS = 15_000_000  # Project writes about 200 for a task with its assignment
XML_DEPTH = 30
RESOURCES = 10_000  # of a Project file, and as many calendars
AIRCRAFT = 5_000
GROUPS = 1_000
CREWS = 10_000
PEOPLE = 500
ROSTER_DAYS = 1_100
YEARS = 10
MINUTES = YEARS * 366 * DAY


def rows_in(sheet: str) -> int:
    return PIECES if sheet == "Pieces" else ROWS
