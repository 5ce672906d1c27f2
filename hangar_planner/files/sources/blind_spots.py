"""Error cells, merged cells, hidden rows and columns, and cells that show a time, of .xls, .xlsb and .ods files.

Calamine gives an error cell as an empty one, which would silently take the default, and omits most merges. It gives
00:00 as a date alone, which under Due would mean the day's end.
"""

from __future__ import annotations

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import olefile
from defusedxml.ElementTree import iterparse

from hangar_planner.files.cells import Merged
from hangar_planner.files.sources import time_styles


@dataclass
class Spots:
    errors: list[tuple[int, int]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    with_time: list[tuple[range, range]] = field(default_factory=list)
    """The rows and columns of each block of filled cells whose format shows the time of day."""

    def add_with_time(self, row: int, column: int) -> None:
        self.with_time.append((range(row, row + 1), range(column, column + 1)))


def find(data: bytes, kind: str) -> list[Spots]:
    """One entry for each sheet, in the workbook's order."""
    return list({"xls": _xls, "xlsb": _xlsb, "ods": _ods}[kind](data))


def _xls_stream(data: bytes) -> bytes:
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        return bytes(container.openstream("Workbook" if container.exists("Workbook") else "Book").read())


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the sheet that begins here, or at 0 of the workbook, less those of the charts that lie on it."""
    beginning, end = 0x809, 0x0A
    depth = 0
    while True:
        code, size = struct.unpack_from("<HH", stream, at)
        depth += (code == beginning) - (code == end)
        if depth <= 0:
            return
        if depth == 1:
            yield code, stream[at + 4 : at + 4 + size]
        at += 4 + size


def xls_has_password(data: bytes) -> bool:
    """The record that says so is among the first, and is not itself encrypted."""
    password = 0x2F
    return any(code == password for code, _ in islice(_xls_records(_xls_stream(data), 0), 10))


def _xls(data: bytes) -> Iterator[Spots]:
    sheet_entry, worksheet = 0x85, 0
    stream = _xls_stream(data)
    styles_with_time = time_styles.of_xls(_xls_records(stream, 0))
    for entry in [body for code, body in _xls_records(stream, 0) if code == sheet_entry]:
        offset, _, kind = struct.unpack_from("<IBB", entry)
        yield _xls_sheet(_xls_records(stream, offset), styles_with_time) if kind == worksheet else Spots()


def _xls_sheet(records: Iterator[tuple[int, bytes]], styles_with_time: set[int]) -> Spots:
    formula, merged_cells, bool_or_error = 0x06, 0xE5, 0x205
    column_info, row_info = 0x7D, 0x208
    spots = Spots()
    for code, body in records:
        if (code == bool_or_error and body[7]) or (code == formula and body[6] == 2 and body[12:14] == b"\xff\xff"):
            row, column = struct.unpack_from("<HH", body)
            spots.errors.append((row + 1, column + 1))
        elif code == merged_cells:
            spots.merged += [(t + 1, a + 1, b + 1, z + 1) for t, b, a, z in struct.iter_unpack("<4H", body[2:])]
        elif code == row_info and body[12] & 0x20:
            row = struct.unpack_from("<H", body)[0]
            spots.hidden_rows.append(range(row + 1, row + 2))
        elif code == column_info:
            first, last, width, _, flags = struct.unpack_from("<4HB", body)
            if flags & 1 or not width:
                spots.hidden_columns.append(range(first + 1, last + 2))
        elif styles_with_time:
            for row, column, style in _xls_numbers(code, body):
                if style in styles_with_time:
                    spots.add_with_time(row + 1, column + 1)
    return spots


def _xls_numbers(code: int, body: bytes) -> Iterator[tuple[int, ...]]:
    """The row, column and style of each number that the record holds, counted from 0."""
    formula, run_of_short_numbers, number, short_number = 0x06, 0xBD, 0x203, 0x27E
    if code in (formula, number, short_number):
        yield struct.unpack_from("<3H", body)
    elif code == run_of_short_numbers:
        row, first = struct.unpack_from("<HH", body)
        for column, (style, _) in enumerate(struct.iter_unpack("<HI", body[4:-2]), first):
            yield row, column, style


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(data)

    def varying_number() -> int:
        value = shift = 0
        while (byte := stream.read(1)[0]) & 0x80:
            value = value | (byte & 0x7F) << shift
            shift = shift + 7
        return value | byte << shift

    while stream.tell() < len(data):
        yield varying_number(), stream.read(varying_number())


def _xlsb(data: bytes) -> Iterator[Spots]:
    row_header = 0
    errors = (3, 11)
    sheet_entry = 156
    merged_cell = 176
    column_info = 60
    numbers = (2, 5, 9)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        links = iterparse(archive.open("xl/_rels/workbook.bin.rels"))
        parts = {link.get("Id"): link.get("Target") for _, link in links if link.get("Type", "").endswith("/worksheet")}
        styles = archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b""
        styles_with_time = time_styles.of_xlsb(_xlsb_records(styles))
        for code, entry in _xlsb_records(archive.read("xl/workbook.bin")):
            if code != sheet_entry:
                continue
            link = entry[12 : 12 + 2 * struct.unpack_from("<I", entry, 8)[0]].decode("utf-16-le")
            spots = Spots()
            row = 0
            cells = archive.read("xl/" + re.sub("^/xl/", "", parts[link])) if link in parts else b""
            for code, body in _xlsb_records(cells):
                if code == row_header:
                    row = struct.unpack_from("<I", body)[0]
                    if body[11] & 0x10:
                        spots.hidden_rows.append(range(row + 1, row + 2))
                elif code == column_info:
                    first, last, width, _, flags = struct.unpack_from("<4IB", body)
                    if flags & 1 or not width:
                        spots.hidden_columns.append(range(first + 1, last + 2))
                elif code in errors:
                    spots.errors.append((row + 1, struct.unpack_from("<I", body)[0] + 1))
                elif code in numbers and int.from_bytes(body[4:7], "little") in styles_with_time:
                    spots.add_with_time(row + 1, struct.unpack_from("<I", body)[0] + 1)
                elif code == merged_cell:
                    top, bottom, left, right = struct.unpack_from("<4I", body)
                    spots.merged.append((top + 1, left + 1, bottom + 1, right + 1))
            yield spots


def _ods(data: bytes) -> Iterator[Spots]:
    table = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
    value_type = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
    date_value = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}date-value"
    spots = Spots()
    row = 1
    described_columns = 0
    column_styles: dict[range, str] = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        styles_with_time = time_styles.of_ods(archive)
        for _, element in iterparse(archive.open("content.xml")):
            is_hidden = element.get(f"{table}visibility") in ("collapse", "filter")
            if element.tag == f"{table}table-column":
                first = described_columns + 1
                described_columns += int(element.get(f"{table}number-columns-repeated", 1))
                column_styles[range(first, described_columns + 1)] = element.get(f"{table}default-cell-style-name")
                if is_hidden:
                    spots.hidden_columns.append(range(first, described_columns + 1))
            elif element.tag == f"{table}table-row":
                repeats = int(element.get(f"{table}number-rows-repeated", 1))
                row_style = element.get(f"{table}default-cell-style-name")
                column = 1
                for cell in element:
                    if cell.get(value_type) == "error":
                        spots.errors.append((row, column))
                    if (down := int(cell.get(f"{table}number-rows-spanned", 1))) > 1:
                        spots.merged.append((row, column, row + down - 1, column))
                    across = range(column, column + int(cell.get(f"{table}number-columns-repeated", 1)))
                    if cell.get(date_value):
                        for dated in across:
                            column_style = next((name for span, name in column_styles.items() if dated in span), None)
                            if (cell.get(f"{table}style-name") or row_style or column_style) in styles_with_time:
                                spots.with_time.append((range(row, row + repeats), range(dated, dated + 1)))
                    column = across.stop
                if is_hidden:
                    spots.hidden_rows.append(range(row, row + repeats))
                row += repeats
                element.clear()
            elif element.tag == f"{table}table":
                yield spots
                spots = Spots()
                row = 1
                described_columns = 0
                column_styles.clear()
