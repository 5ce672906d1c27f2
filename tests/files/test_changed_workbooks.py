"""A valid workbook, changed as people change them, gives the same problem or a message that names the change."""

import random
from copy import deepcopy
from dataclasses import replace
from datetime import date, datetime, time, timedelta

import pytest

from hangar_planner import FileError, check
from hangar_planner.files import columns
from hangar_planner.files.cells import Book, Sheet
from hangar_planner.files.reading import read_book
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.survey import survey_of

OTHER_NAMES = {
    "After": ["Dependencies", "Vorgänger", "Links"],
    "Days": ["Weekdays", "Jours"],
    "Group": ["Team", "Dept", "Trade"],
    "Crews": ["Staff", "Anzahl"],
    "Arrival": ["ETA", "In"],
    "Due": ["Deadline", "Out"],
    "From": ["Von", "Start date"],
    "To": ["Until", "Bis"],
    "Actual end": ["Actual finish", "Done on"],
    "Absences": ["Holidays", "Leave"],
    "Shifts": ["Rota"],
    "Groups": ["Teams"],
}
WIDENING = {("Shifts", "Days"), ("Shifts", "Group"), ("Absences", "Group"), ("Absences", "To"), ("Tasks", "After")}
ODD_CELLS = ["?", "tbd", "#NV", -1, 0, 1e300, 2.5, True, time(9), date(1899, 12, 31), date.max, timedelta(3), "9" * 99]


def valid_sheets(rng):
    def moment(day):
        return datetime(2027, 3, day, rng.randint(1, 22), rng.choice((0, 30)))

    tasks = [["Task", "Aircraft", "Group", "Duration (min)", "After", "Step", "Zone", "Actual start", "Actual end"]]
    for number in range(1, rng.randint(4, 7)):
        after = f"T{rng.randrange(1, number)}" if number > 1 else None
        progress = [datetime(2027, 3, 1), moment(1)] if number == 1 else [None, None]
        work = [rng.choice(("XA", "XB")), ("Gear", "Cabin")[number % 2], rng.randint(1, 20) * 15]
        tasks.append([f"T{number}", *work, after, number, "Wing", *progress])
    return {
        "Tasks": tasks,
        "Aircraft": [["Aircraft", "Arrival", "Due"], *([name, moment(1), moment(5)] for name in ("XA", "XB"))],
        "Groups": [["Group", "Crews"], ["Gear", rng.randint(2, 5)], ["Cabin", 3]],
        "Shifts": [["Group", "Days", "From", "To"], ["Gear", rng.choice(("Mon-Fri", "Sat")), "06:00", "14:00"]],
        "Absences": [["Group", "From", "To", "Crews"], ["Cabin", moment(2), moment(3), 1]],
        "Zones": [["Zone", "Crews"], ["Wing", 2]],
        "Moves": [["From", "Gear", "Cabin"], ["Gear", 0, 10], ["Cabin", 5, 0]],
        "Schedule": [["Task", "Start"], ["T2", moment(2)]],
        "Settings": [["Setting", "Value"], ["Start", datetime(2027, 3, 1)], ["Tasks at once", "any"]],
    }


def read(sheets):
    book = Book([Sheet(name) for name in sheets])
    for sheet, rows in zip(book.sheets, sheets.values(), strict=True):
        for number, cells in enumerate(rows, 1):
            sheet.add(number, enumerate(cells, 1))
    return read_book(book, survey_of(book, Options()))


def meaning(problem):
    rows = {t.field: [replace(row, extra=()) for row in getattr(problem, t.field)] for t in columns.ROW_TABLES}
    return rows, problem.moves, problem.settings


def some_column(rng, sheets):
    name = rng.choice(list(sheets)[:6])
    return name, sheets[name], rng.randrange(len(sheets[name][0]))


# Each change returns the sheet, the words of which a message must have one, and whether the account's word is enough.


def rename_column(rng, sheets):
    name, rows, index = some_column(rng, sheets)
    old = rows[0][index]
    rows[0][index] = new = rng.choice([*OTHER_NAMES.get(old, ()), "Xyzzy", f"{old} 2", f"Our {old.lower()}"])
    return name, (new, f"column {old}:"), (name, old) not in WIDENING


def rename_sheet(rng, sheets):
    old = rng.choice(list(sheets)[:7])
    new = rng.choice([*OTHER_NAMES.get(old, ()), "Sheet9", f"{old} 2027"])
    sheets[new] = sheets.pop(old)
    return new, (new,), False


def repeat_column(rng, sheets):
    name, rows, index = some_column(rng, sheets)
    place = rng.randint(0, len(rows[0]))
    for cells in rows:
        cells.insert(place, cells[index])
    return name, (rows[0][place],), False


def move_column(rng, sheets):
    name, rows, index = some_column(rng, sheets)
    place = rng.randrange(len(rows[0]))
    for cells in rows:
        cells.insert(place, cells.pop(index))
    return name, (), False


def split_date_and_time(rng, sheets):
    name, header = rng.choice(
        [("Aircraft", "Arrival"), ("Aircraft", "Due"), ("Absences", "To"), ("Tasks", "Actual end")]
    )
    rows, index = sheets[name], sheets[name][0].index(header)
    place = rng.choice((index + 1, len(rows[0])))
    rows[0].insert(place, new := rng.choice((f"{header} time", "Time", "Xyzzy")))
    for cells in rows[1:]:
        cells.insert(place, cells[index] and cells[index].time())
        cells[index] = cells[index] and cells[index].date()
    return name, (new,), False


def split_days_into_ticks(rng, sheets):
    header, shift = sheets["Shifts"]
    ticked = range(5) if shift[1] == "Mon-Fri" else [5]
    header[1:2] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    shift[1:2] = [rng.choice(("x", 1, "yes")) if day in ticked else rng.choice((None, 0, "no")) for day in range(7)]
    return "Shifts", (), False


def repeat_id(rng, sheets):
    name = rng.choice(("Tasks", "Aircraft", "Groups"))
    first, second = rng.sample(sheets[name][1:], 2)
    lost, second[0] = second[0], first[0]
    return name, (first[0], lost), False


def add_half_filled_row(rng, sheets):
    name = rng.choice(list(sheets)[:5])
    rows = sheets[name]
    needed = [i for i, title in enumerate(rows[0]) if title in ("Aircraft", "Duration (min)", "From", "To")] or [0]
    cells = [cell if rng.random() < 0.6 else None for cell in rows[-1]]
    cells[rng.choice(needed)] = None
    rows += [[]] * rng.randint(0, 1) + [cells]
    return name, (f"row {len(rows)}",), False


def add_title_and_notes(rng, sheets):
    name, rows, _ = some_column(rng, sheets)
    for cells, note in zip(rows, ["Notes", "ask the lead", None, "see page 2"], strict=False):
        cells.append(note)
    rows[:0] = [["Spring checks"], []]
    return name, (), False


CHANGES = (
    rename_column,
    rename_sheet,
    repeat_column,
    move_column,
    split_date_and_time,
    split_days_into_ticks,
    repeat_id,
    add_half_filled_row,
    add_title_and_notes,
)


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_gives_the_same_problem_or_is_named(change):
    for seed in range(150 if change is rename_column else 40):
        rng = random.Random(seed)
        sheets = valid_sheets(rng)
        before = meaning(read(deepcopy(sheets)).problem)
        sheet, words, is_account_enough = change(rng, sheets)
        try:
            imported = read(sheets)
            if meaning(imported.problem) == before:
                continue
            said = [note for note in imported.warnings if not note.message.startswith("Read as")]
            said += [line for line in imported.account.lines if is_account_enough and "Not used" in line.message]
        except FileError as error:
            said = error.findings
        named = [one for one in said if one.sheet == sheet and any(word in str(one) for word in words)]
        assert named, (seed, sheet, sheets[sheet], said)


def test_no_heap_of_changes_and_odd_cells_ends_in_anything_but_a_plan_to_check_or_a_list_of_faults():
    outcomes = set()
    for seed in range(400):
        rng = random.Random(seed)
        sheets = valid_sheets(rng)
        rng.choice(CHANGES)(rng, sheets)
        for _ in range(rng.randint(1, 3)):
            rows = rng.choice(list(sheets.values()))
            if rng.random() < 0.1:
                del rows[rng.randrange(len(rows) + 1) :]
            elif cells := rng.choice([*rows, []]):
                cells[rng.randrange(len(cells))] = rng.choice([*ODD_CELLS, None, *rng.choice(rows)])
        try:
            imported = read(sheets)
        except FileError as error:
            assert error.findings and all(finding.sheet for finding in error.findings), seed
            outcomes.add("faults")
        else:
            assert imported.schedule is None or check(imported.problem, imported.schedule), seed  # it has one task
            outcomes.add("read")
    assert outcomes == {"faults", "read"}
