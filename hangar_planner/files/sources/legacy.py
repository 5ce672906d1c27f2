"""Cells of .xls, .xlsb and .ods files, read by calamine in a process of its own because some files abort it."""

from __future__ import annotations

import io
import sys
import threading
from typing import IO

from hangar_planner import child
from hangar_planner.files import limits
from hangar_planner.files.cells import Book, Sheet, Unreadable
from hangar_planner.files.errors import FileError
from hangar_planner.files.sources import blind_spots

_SECONDS = 30
_MEMORY = 3 * 2**30


def load(data: bytes, kind: str) -> Book:
    process = child.start(__name__)
    timer = threading.Timer(_SECONDS, process.kill)
    timer.start()
    try:
        child.send(process.stdin, (data, kind))
        reply = child.receive(process.stdout)
    finally:
        timer.cancel()
        timer.join()
        child.end(process)
    if isinstance(reply, Book):
        return reply
    raise FileError(
        reply or f"The .{kind} file is too large to read, perhaps for a stray cell far from the rest. Save it as .xlsx."
    )


def serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    from python_calamine import PasswordError

    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    data, kind = child.receive(requests)
    try:
        child.send(replies, _read(data, kind))
    except FileError as error:
        child.send(replies, error.findings)
    except PasswordError:
        child.send(replies, "The file is protected by a password. Save a copy without it in Excel, and open that.")
    except Exception as error:
        child.send(replies, f"The .{kind} file is cut short or damaged ({error}).")


def _read(data: bytes, kind: str) -> Book:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    spots = blind_spots.find(data, kind)
    sheets, cells = [], 0
    for index, about in enumerate(workbook.sheets_metadata):
        source = workbook.get_sheet_by_index(index)
        sheet = Sheet(about.name, hidden=about.visible != SheetVisibleEnum.Visible)
        sheet.very_hidden = about.visible == SheetVisibleEnum.VeryHidden
        for number, row in enumerate(source.to_python(skip_empty_area=False), 1):
            sheet.add(number, ((column, value) for column, value in enumerate(row, 1) if value != ""))
        if index < len(spots):
            for number, column in spots[index].errors:
                sheet.rows.setdefault(number, {})[column] = Unreadable.error()
            sheet.rows = dict(sorted(sheet.rows.items()))
            sheet.spread(spots[index].merged)
            sheet.hide(spots[index].hidden_rows, spots[index].hidden_columns)
        if (cells := cells + sum(map(len, sheet.rows.values()))) > limits.CELLS:
            raise FileError(f"The workbook has more than {limits.CELLS:,} filled cells, the most that can be read.")
        sheets.append(sheet)
    return Book(sheets, hides_midnight=True)
