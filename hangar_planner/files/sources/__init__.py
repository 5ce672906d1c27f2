"""Opens a file by what it holds, whatever its name says, and gives its cells."""

from __future__ import annotations

from pathlib import Path

from hangar_planner.files import limits
from hangar_planner.files.cells import Book
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.locks import patiently, unreadable
from hangar_planner.files.sources import delimited, file_kinds, legacy, project_xml, web_page, xlsx, xml_2003

ENDINGS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt")
PROJECT_ENDINGS = (".xml", ".mpp")
"""An .mpp file is offered too, so that whoever looks for theirs learns how to save it as XML."""
# What to call each kind of file, and the endings that it usually has.
_KINDS = {
    "xlsx": ("an .xlsx file", (".xlsx", ".xlsm", ".xltx", ".xltm")),
    "xlsb": ("an .xlsb file", (".xlsb",)),
    "xls": ("an .xls file", (".xls",)),
    "ods": ("an .ods file", (".ods",)),
    "xml": ("an XML Spreadsheet 2003 file", (".xml",)),
    "project": ("a Microsoft Project XML file", (".xml", ".mspdi")),
    "html": ("a web page", (".htm", ".html")),
    "mhtml": ("a web archive (MHTML)", (".mht", ".mhtml")),
    "text": ("a CSV text file", (".csv", ".tsv", ".txt", "")),
}


def load_book(path: Path, encoding: str | None = None) -> Book:
    data = _bytes_of(path)
    kind = file_kinds.kind_of(path, data)
    what, usual_endings = _KINDS[kind]
    try:
        book = _load(kind, path, data, encoding)
    except FileError:
        raise
    except Exception as error:  # the parsers raise all manner of things on a damaged file
        raise FileError(
            f"{path.name} is {what} that is damaged and cannot be read ({error}). Save it again from Excel."
        ) from error
    if path.suffix.lower() not in usual_endings:
        book.notes.append(Remark(f"Despite its name, {path.name} is {what}, and was read as one."))
    return book


def _bytes_of(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise FileError(f"{path.name} is a folder, not a workbook.")
        if path.stat().st_size > limits.UNPACKED_BYTES:
            raise file_kinds.too_large(path)
        return patiently(path.read_bytes)
    except FileNotFoundError:
        raise FileError(f"There is no file {path}.") from None
    except OSError as error:
        raise unreadable(path, error) from None


def _load(kind: str, path: Path, data: bytes, encoding: str | None) -> Book:
    name = path.stem
    if kind == "project":
        return project_xml.load(path.name, data, encoding)
    if kind == "xlsx":
        return xlsx.load(data)
    if kind == "xml":
        return xml_2003.load(data)
    if kind == "text":
        return delimited.load(name, data, encoding)
    if kind == "html":
        return web_page.load(name, data, encoding)
    if kind == "mhtml":
        return web_page.load_archive(name, data, encoding)
    return legacy.load(data, kind)
