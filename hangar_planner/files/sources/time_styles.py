"""Which cell styles of an .xls, .xlsb or .ods file show the time of day."""

from __future__ import annotations

import struct
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from defusedxml.ElementTree import iterparse
from openpyxl.styles.numbers import BUILTIN_FORMATS

from hangar_planner.files.sources.number_formats import shows_time

_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_BODY = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}body"


def of_xls(records: Iterable[tuple[int, bytes]]) -> set[int]:
    """From the records of the workbook itself."""
    cell_style, number_format, beginning = 0xE0, 0x41E, 0x809
    formats = {}
    styles = []
    is_excel_95 = False
    for code, body in records:
        if code == beginning:
            is_excel_95 = body[:2] == b"\x00\x05"
        elif code == number_format:
            if is_excel_95:
                text = body[3:].decode("latin-1")
            else:
                text = body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1", errors="replace")
            formats[struct.unpack_from("<H", body)[0]] = text
        elif code == cell_style:
            styles.append(struct.unpack_from("<H", body, 2)[0])
    return _with_time(styles, formats)


def of_xlsb(records: Iterable[tuple[int, bytes]]) -> set[int]:
    """From the records of the part with the styles."""
    number_format, style, cell_styles_begin, cell_styles_end = 44, 47, 617, 618
    formats = {}
    styles: list[int] = []
    for code, body in records:
        if code == number_format:
            formats[struct.unpack_from("<H", body)[0]] = body[6:].decode("utf-16-le", errors="replace")
        elif code == cell_styles_begin:
            styles.clear()  # the named styles come first, in records of the same kind
        elif code == style:
            styles.append(struct.unpack_from("<H", body, 2)[0])
        elif code == cell_styles_end:
            break
    return _with_time(styles, formats)


def _with_time(format_of_each_style: list[int], stated_formats: dict[int, str]) -> set[int]:
    formats = dict(BUILTIN_FORMATS) | stated_formats
    return {style for style, number in enumerate(format_of_each_style) if shows_time(formats.get(number, ""))}


def of_ods(archive: zipfile.ZipFile) -> set[str]:
    """By name. A style without a number format has that of its parent."""
    formats_with_time = set()
    styles = {}
    for element in _ods_definitions(archive):
        if element.find(f"{_NUMBER}hours") is not None:
            formats_with_time.add(element.get(f"{_STYLE}name"))
        elif element.get(f"{_STYLE}family") == "table-cell":
            styles[element.get(f"{_STYLE}name", "")] = element

    def format_of(name: str) -> str | None:
        seen = set()
        while name in styles and name not in seen:
            seen.add(name)
            if number_format := styles[name].get(f"{_STYLE}data-style-name"):
                return str(number_format)
            name = styles[name].get(f"{_STYLE}parent-style-name")
        return None

    return {name for name in styles if format_of(name) in formats_with_time}


def _ods_definitions(archive: zipfile.ZipFile) -> Iterator[Any]:
    for part in ("styles.xml", "content.xml"):
        if part in archive.namelist():
            for event, element in iterparse(archive.open(part), events=("start", "end")):
                if element.tag == _BODY:
                    break
                if event == "end":
                    yield element
