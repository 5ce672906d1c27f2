"""Opens a file by what it holds, whatever its name says, and gives its cells."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path

import olefile

from hangar_planner.files import limits
from hangar_planner.files.cells import Book
from hangar_planner.files.errors import FileError, Finding
from hangar_planner.files.sources import delimited, legacy, xlsx

ENDINGS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt")
_USUAL_ENDINGS = {"xlsx": (".xlsx", ".xlsm", ".xltx", ".xltm"), "text": (".csv", ".tsv", ".txt", "")}
_OTHER_FILES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"{\\rtf": "a text document",
    b"<": "a web page or XML document",
    b"\xef\xbb\xbf<": "a web page or XML document",
}
_PROTECTED = "is protected by a password. Open it in Excel, save a copy without the password, and open that."


def load_book(path: Path, encoding: str | None = None) -> Book:
    try:
        if path.is_dir():
            raise FileError(f"{path.name} is a folder, not a workbook.")
        if path.stat().st_size > limits.UNPACKED_BYTES:
            raise _too_large(path)
        data = path.read_bytes()
    except FileNotFoundError:
        raise FileError(f"There is no file {path}.") from None
    except OSError as error:
        raise FileError(f"{path.name} cannot be opened: {error.strerror}.") from None
    kind = _kind(path, data)
    try:
        if kind == "text":
            book = delimited.load(path.stem, data, encoding)
        else:
            book = xlsx.load(data) if kind == "xlsx" else legacy.load(data, kind)
    except FileError:
        raise
    except Exception as error:  # the parsers raise all manner of things on a damaged file
        raise FileError(f"{path.name} is damaged and cannot be read ({error}). Save it again from Excel.") from error
    if path.suffix.lower() not in _USUAL_ENDINGS.get(kind, (f".{kind}",)):
        what = "a CSV text" if kind == "text" else f"an .{kind}"
        book.notes.append(Finding(f"Despite its name, {path.name} is {what} file, and was read as one."))
    return book


def _kind(path: Path, data: bytes) -> str:
    if not data.strip():
        raise FileError(f"{path.name} is empty.")
    if data.startswith(b"PK"):
        return _zip_kind(path, data)
    if data.startswith(olefile.MAGIC):
        try:
            with olefile.OleFileIO(io.BytesIO(data)) as container:
                protected, is_workbook = container.exists("EncryptedPackage"), container.exists("Workbook")
                is_workbook = is_workbook or container.exists("Book")
        except Exception:
            raise FileError(f"{path.name} is cut short or damaged, or else {_PROTECTED}") from None
        if protected:
            raise FileError(f"{path.name} {_PROTECTED}")
        if not is_workbook:
            raise FileError(f"{path.name} is an Office document of another kind, not a workbook.")
        return "xls"
    for magic, what in _OTHER_FILES.items():
        if data[:200].lstrip().startswith(magic):
            raise FileError(f"{path.name} is {what}, not a workbook. If Excel opens it, save it there as .xlsx.")
    return "text"


def _zip_kind(path: Path, data: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = {name.lower() for name in archive.namelist()}
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                raise _too_large(path)
            if "content.xml" in names and b"spreadsheet" in archive.read("mimetype"):
                if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                    raise FileError(f"{path.name} {_PROTECTED}")
                return "ods"
    except FileError:
        raise
    except Exception:
        raise FileError(f"{path.name} is cut short or damaged, perhaps by an unfinished copy or download.") from None
    if "encrypted-package" in names:
        raise FileError(f"{path.name} {_PROTECTED}")
    if "xl/workbook.bin" in names:
        return "xlsb"
    if any(name.startswith("xl/") for name in names):
        return "xlsx"
    what = "a Word document" if "word/document.xml" in names else "a zip archive"
    raise FileError(f"{path.name} is {what}, not a workbook.")


def _too_large(path: Path) -> FileError:
    return FileError(f"{path.name} is too large: it unpacks to over {limits.UNPACKED_BYTES // 10**6} MB, the limit.")
