"""Cells of .xls, .xlsb and .ods files, read by calamine in a process of its own because some files abort it."""

from __future__ import annotations

import io
import re
import sys
import threading
from contextlib import suppress
from datetime import date, datetime, time
from itertools import product
from typing import IO

from hangar_planner import child
from hangar_planner.files import limits
from hangar_planner.files.cells import Book, Sheet, Unreadable, too_many_cells
from hangar_planner.files.errors import FileError
from hangar_planner.files.sources import blind_spots

_SECONDS = 30
_MEMORY = 3 * 2**30
_SAVE_AS = "If Excel opens the file, save it there as .xlsx."


def load(data: bytes, kind: str) -> Book:
    try:
        process = child.start(__name__)
    except OSError as error:
        raise FileError(f"The reader of .{kind} files could not be started: {error.strerror}. {_SAVE_AS}") from None
    timer = threading.Timer(_SECONDS, process.kill)
    timer.start()
    try:
        with suppress(OSError):  # it has died already, and the missing reply will tell
            child.send(process.stdin, (data, kind))
        reply = child.receive(process.stdout)
    finally:
        timer.cancel()
        timer.join()
        child.end(process)
    if isinstance(reply, Book):
        return reply
    raise FileError(reply or _why_no_reply(process, kind))


def _why_no_reply(process: child.Process, kind: str) -> str:
    if process.was_killed:
        return f"Reading the .{kind} file was given up after {_SECONDS} s. {_SAVE_AS}"
    if re.search("memory allocation of|MemoryError|capacity overflow", process.complaints):
        return f"The .{kind} file is too large to read, perhaps for a stray cell far from the rest. {_SAVE_AS}"
    return f"The reader of .{kind} files stopped unexpectedly. {_SAVE_AS} Details are in {process.logged_in}."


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
    except MemoryError:
        raise
    except Exception as error:
        child.send(replies, f"The .{kind} file is cut short or damaged ({error}).")


def _read(data: bytes, kind: str) -> Book:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    spots = blind_spots.find(data, kind)
    sheets = []
    cells = 0
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:  # a chart, a dialog or macros
            continue
        source = workbook.get_sheet_by_index(index)
        sheet = Sheet(about.name, hidden=about.visible != SheetVisibleEnum.Visible)
        sheet.very_hidden = about.visible == SheetVisibleEnum.VeryHidden
        for number, row in enumerate(source.to_python(skip_empty_area=False), 1):
            sheet.add(number, ((column, value) for column, value in enumerate(row, 1) if value != ""))
        if index < len(spots):
            for number, column in spots[index].errors:
                sheet.rows.setdefault(number, {})[column] = Unreadable.error()
            sheet.rows = dict(sorted(sheet.rows.items()))
            _restore_midnights(sheet, spots[index])
            sheet.spread(spots[index].merged)
            sheet.hide(spots[index].hidden_rows, spots[index].hidden_columns)
        if (cells := cells + sum(map(len, sheet.rows.values()))) > limits.CELLS:
            raise too_many_cells()
        sheets.append(sheet)
    return Book(sheets)


def _restore_midnights(sheet: Sheet, spots: blind_spots.Spots) -> None:
    for rows, columns in spots.with_time:
        for number, column in product(rows, columns):
            cell = sheet.rows.get(number, {}).get(column)
            if type(cell) is date:
                sheet.rows[number][column] = datetime.combine(cell, time())
