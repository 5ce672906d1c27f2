"""Cells of CSV and TSV files, and of text pasted from Excel."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from hangar_planner.files import limits
from hangar_planner.files.cells import Book, Sheet, Unreadable
from hangar_planner.files.errors import FileError, Finding

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1257": "Baltic (Windows-1257)",
    "cp850": "DOS Western (850)",
    "mac_roman": "Macintosh",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB18030)",
}
# A code page fits where all the letters beyond ASCII belong to one language. Statistical detectors need more text
# than the few names in a work package.
_WESTERN = ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúüºª", "áàâãçéêíóôõúºª", "àèéìòù", "åäöæøé", "áéíóúýðþæö")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": ("áčďéěíňóřšťúůýžäôľĺŕ", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıöşüâi̇",),  # noqa: RUF001
    "cp1251": ("".join(map(chr, range(0x430, 0x460))) + "ґ",),
    "cp1253": ("".join(map(chr, range(0x390, 0x3CF))),),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
_NEUTRAL = set("°±×–—‘’“”„…€£§µ«»\xa0½¼¾²·")  # noqa: RUF001
_BESIDE_LATIN, _RUN = r"[A-Za-z][^\x00-\x7f]|[^\x00-\x7f][A-Za-z]", r"[^\x00-\x7f]{2}"
_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def load(name: str, data: bytes, encoding: str | None) -> Book:
    if len(data) > limits.TEXT_FILE_BYTES:
        raise FileError(f"The file is over {limits.TEXT_FILE_BYTES // 10**6} MB, the most for a text file.")
    text, notes = _decode(data, encoding)
    text = text.removeprefix("\ufeff").rstrip("\x1a\0")
    if re.search(r"[\x00-\x08]", text[:4000]):
        raise FileError("The file is neither a workbook nor a text table.")
    hint = re.match(r'"?sep=(.)"?\r?\n', text)
    separator = hint[1] if hint else _separator(text)
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=separator, strict=True, skipinitialspace=separator != " "
    )
    sheet, cells, number = Sheet(name), 0, 0
    try:
        for number, row in enumerate(islice(reader, 1 if hint else 0, None), 1):
            sheet.add(number, enumerate(map(_value, row), 1))
            if (cells := cells + len(sheet.rows.get(number, ()))) > limits.CELLS:
                raise FileError(f"The file has more than {limits.CELLS:,} filled cells, the most that can be read.")
    except csv.Error:
        message = "A quotation mark is misplaced or never closed; the file may be cut short."
        raise FileError([Finding(message, name, number + 1)]) from None
    return Book([sheet], notes)


def _value(text: str) -> object:
    if text in _ERRORS:
        return Unreadable.error(text)
    if text.startswith('="') and text.endswith('"'):  # how exports keep leading zeros from Excel
        return text[2:-1]
    return undefused(text)


def undefused(text: str) -> str:
    """Without the apostrophe that kept it from being run as a formula."""
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def _separator(text: str) -> str:
    """The one that splits the most rows into the same number of cells."""

    def fit(separator: str) -> int:
        rows = islice(csv.reader(io.StringIO(text[:100_000], newline=None), delimiter=separator), 200)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max((count * count * width for width, count in widths.items()), default=0)

    return max("\t;,|", key=fit)


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[Finding]]:
    if encoding is None:
        if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            encoding = "utf-32"
        elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = "utf-16"
        elif data[:200].count(0) > len(data[:200]) // 3:
            encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8"), []
    except (UnicodeError, LookupError):
        if encoding is not None:
            raise FileError([Finding(f"The file is not valid {encoding} text.", asks="Encoding")]) from None
    for page, alphabets in (*_ALPHABETS.items(), ("cp1252", ("".join(_WESTERN),))):
        text = data.decode(page, errors="replace")
        # Greek and Cyrillic letters stand together. Single ones within Latin words are another page's accents.
        if page in ("cp1251", "cp1253") and len(re.findall(_BESIDE_LATIN, text)) >= len(re.findall(_RUN, text)):
            continue
        letters = set("".join(letter for letter in set(text) - _NEUTRAL if not letter.isascii()).lower())
        if any(letters <= set(alphabet) for alphabet in alphabets):
            example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
            assert example is not None
            message = f'The file does not state its encoding. It was read as {ENCODINGS[page]}: "{example[0]}".'
            return text, [Finding(message, asks="Encoding")]
    message = "The file is not UTF-8, and its accented letters fit no single code page, so its encoding is unknown."
    raise FileError([Finding(message, asks="Encoding")])
