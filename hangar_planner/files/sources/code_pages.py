"""Turns a text file's bytes into text, working out its code page where it does not state one.

Statistical detectors need more text than the few names in a work package. So each code page's reading is judged by
how odd its words would be in the languages that the page serves. Oddness is counted in points, and the least wins.
"""
# ruff: noqa: RUF001

from __future__ import annotations

import codecs
import re
import unicodedata
from collections import Counter
from itertools import islice
from typing import NamedTuple

from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.sources import east_asian

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1257": "Baltic (Windows-1257)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp874": "Thai (Windows-874)",
    "cp850": "DOS Western (850)",
    "cp852": "DOS Central European (852)",
    "cp866": "DOS Cyrillic (866)",
    "mac_roman": "Macintosh",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Simplified Chinese (GBK, GB18030)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
}


class _Language(NamedTuple):
    """Its common and its rare letters beyond ASCII, and a pattern for the places where they hardly ever stand.

    A language with few speakers starts with some points.
    """

    common: str
    rare: str = ""
    misplaced: str = "(?!)"
    points: int = 0


_FRENCH_MISPLACED = r"[èê](?![b-df-hj-np-tv-xzç])|[aeo]è|è.[aiouyé]|à\w|ù\w|ç(?![aou])|ê.\b|œ(?![ui])|[^aeiou][ëï]"
_WESTERN = (
    _Language("éèàêç", "âîôûùëïœ", _FRENCH_MISPLACED),
    _Language("äöüß", "é", r"\bß|[^aeiouäöü]ß|[aio][äöü]|[äöü][aeo]"),  # German
    _Language("áéíóúñ", "ü", r"ñ(?![aeiouáéíóú])|[^aeiouáéíóú]ñ"),  # Spanish
    _Language("ãçáéíóõê", "àâôú", r"ã(?![oes]|\b)|õ(?!e)|ç(?![aouãõ])|à(?!s?\b)|[aeou]ê"),  # Portuguese
    _Language("àèéìòù", "", r"[àèéìòù]\w|[aeiu]è"),  # Italian
    _Language("àèéíóòç", "úïü", r"ç(?![aouàóò]|\b)|[àèò][aeio]|[aeo][èò]|[^aeiou]ï", points=2),  # Catalan
    _Language("åäö", "é", r"[aeiu]å|å[aiou]"),  # Swedish and Finnish
    _Language("åæø", "é", r"[aeio][æøå]|æ[aeiou]|ø[aiou]|æ\b"),  # Danish and Norwegian
    _Language("ëïé", "èöü", r"[^aeiou][ëï]"),  # Dutch
    _Language("áíóðþéúýæö", "", r"\bð|[^aeiouyáéíóúýæörgf]ð|þ\b|\wþ[^aeiouyáéíóúýæörv]", points=4),  # Icelandic
)
# Where a Western vowel is misread as a Slavic consonant, it is left between other consonants.
_NO_VOWEL = r"[b-df-hj-np-tw-xz][čćďľňřšťž](?:[b-df-hj-np-tv-xz]|\b)|\b[čćďľňřšťž][b-df-hj-np-tv-xz]{2}"
_CENTRAL = (
    _Language("áčéěířšýž", "ďňóťúů", rf"\b[ěůý]|[aeiouy][ěůý]|[ěů][aeiouy]|[lr]ě|řy|{_NO_VOWEL}"),  # Czech
    _Language("áčéíšýžúľť", "ďňóôäĺŕ", rf"\bý|[aeiouy]ý|[ľť][eií]|[ĺŕ]\b|\b[ĺŕ]|{_NO_VOWEL}", points=1),  # Slovak
    _Language("ąćęłóśż", "ńź", r"\b[ąęń]|[aeouy][ąę]|[ąęćńś][aeiouy]|[^aeiouyąęóśź]ć"),  # Polish
    _Language("áéíóöőü", "úű"),  # Hungarian
    _Language("čćšž", "đ", _NO_VOWEL),  # Croatian and Slovene
    _Language("ăîşţ", "â", r"ăo|\bă|â\b|\wî\b"),  # Romanian
)
_BALTIC = (
    _Language("ąčėįšųūž", "ę", r"č(?![iye])"),  # Lithuanian
    _Language("āēīšūļņ", "čģķž", r"[aeiou][āēīū]|[āēīū][aeiou]"),  # Latvian
    _Language("äõü", "öšž"),  # Estonian
)
_TURKISH = (_Language("çğıöşü", "âî", r"\bğ|[^aeıioöuü]ğ|[aeiou]ı|ı[aeiou]|[eiöü][^aeıioöuü]{1,2}ı"),)
_CYRILLIC = (
    _Language("абвгдежзийклмнопрстучшыья", "фхцщъэюё", r"\b[ъыь]|[аеиоуыя][ъыь]|[бвгджзклмнпрстфхцчшщ]й|ъ\b"),
    _Language("абвгдежзийклмнопрстучшьяії", "фхцщюєґ", r"\bь|[аеиоуяі]ь"),  # Ukrainian
    _Language("абвгдежзийклмнопрстучшъяјц", "фхщюђљњћџ", r"ъ\b"),  # Bulgarian and Serbian
)
_GREEK = (_Language("αγδεηικλμνοπρσςτυωάέήίόύ", "βζθξφχψώϊϋΐΰ", r"ς\w|[άέήίόύώ]\w*[άέήίόύώ]|[^αεουάέό][ϊϋ]"),)
_HEBREW = (_Language("".join(map(chr, range(0x5D0, 0x5EB))), "", r"[\u05da\u05dd\u05df\u05e3\u05e5]\w|\w[כמנצ]\b"),)
_ARABIC = (_Language("ابةتجحدرزسصطعفقكلمنهويأإ", "ءآؤئثخذشضظغىپچژگک", r"[ةى]\w|\b[ةىؤئ]"),)
_THAI = (_Language("กขคงจชซดตถทนบปผพฟมยรลวสหอะาำเแโใไัิีึืุู็่้์", "ฉญฐณธฝภศษฮๆฯฤฎฏฑฒฬฆ๊๋", r"^[ะ-ู็-์]|[เ-ไ](?![ก-ฮ])"),)

# Each page's languages, and the points that it starts with, for being met less often than the first.
_PAGES = {
    "cp1252": (_WESTERN, 0),
    "cp1250": (_CENTRAL, 2),
    "cp1251": (_CYRILLIC, 2),
    "cp1254": (_TURKISH, 3),
    "mac_roman": (_WESTERN, 3),
    "cp1253": (_GREEK, 3),
    "cp850": (_WESTERN, 4),
    "cp1257": (_BALTIC, 4),
    "cp866": (_CYRILLIC, 4),
    "cp1255": (_HEBREW, 5),
    "cp852": (_CENTRAL, 5),
    "cp1256": (_ARABIC, 6),
    "cp874": (_THAI, 7),
}
_RARE, _UNUSUAL, _ODD = 1, 4, 8
_WITHOUT_CAPITALS = 3
_WORTH_NAMING = 3
"""A reading within so many points of the best is named in the note."""
_USUAL_SIGNS = set("°±×÷–—‘’“”„…€£¥§µ«»\xa0½¼¾²³·•®©™ºª¿¡´№")
_JOINING_SIGNS = set("–’\xa0")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_MOST_WORDS = 400


class _Reading(NamedTuple):
    points: int
    page: str
    words: list[str]


def stated_encoding(data: bytes) -> str | None:
    """The kind of Unicode that the first bytes show, if they show one."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data[:200].count(0) > len(data[:200]) // 3:
        return "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    return None


def decode(data: bytes, encoding: str | None) -> tuple[str, list[Remark]]:
    """The text, with a note if its code page had to be worked out. Asks for the Encoding where that is unclear."""
    encoding = encoding or stated_encoding(data)
    try:
        return data.decode(encoding or "utf-8").removeprefix("\ufeff"), []
    except (UnicodeError, LookupError):
        if encoding is not None:
            raise FileError([Remark(f"The file is not valid {encoding} text.", asks="Encoding")]) from None
    readings = _fitting_readings(data)
    if eastern := east_asian.possible_readings(data):
        return _decode_east_asian(data, eastern, readings[:1])
    if not readings:
        message = "The file is not UTF-8, and its letters fit no single code page, so its encoding is unknown."
        raise FileError([Remark(message, asks="Encoding")])
    best = readings[0]
    rival = next((reading for reading in readings if reading.words != best.words), None)
    if rival is not None and rival.points - best.points < _lead_needed(best):
        message = f"The file does not state its encoding, and could be {_shown(best, rival)} or {_shown(rival, best)}."
        raise FileError([Remark(message, asks="Encoding", choices=(best.page, rival.page))])
    if rival is not None and rival.points - best.points <= _WORTH_NAMING:
        reading = f"{_shown(best, rival)}. It could also be {_shown(rival, best)}"
    else:
        reading = _shown(best, None)
    note = Remark(f"The file does not state its encoding. It was read as {reading}.", asks="Encoding")
    return data.decode(best.page), [note]


def _lead_needed(best: _Reading) -> int:
    """A wrong Latin page spoils a few accents, but a wrong alphabet spoils every word."""
    return 1 if _is_in_latin("".join(best.words)) else 2


def _decode_east_asian(
    data: bytes, eastern: list[east_asian.Reading], rivals: list[_Reading]
) -> tuple[str, list[Remark]]:
    """`rivals` are readings with a byte for each letter. One that is hardly odd leaves the matter open."""
    shown = {reading.page: f'{ENCODINGS[reading.page]}: "{reading.example}"' for reading in eastern}
    is_rivalled = any(rival.points <= _ODD + len("".join(rival.words)) / 2 for rival in rivals)
    if east_asian.is_first_certain(eastern) and not is_rivalled:
        page = eastern[0].page
        note = Remark(f"The file does not state its encoding. It was read as {shown[page]}.", asks="Encoding")
        return data.decode(page), [note]
    shown |= {rival.page: _shown(rival, None) for rival in rivals}
    message = f"The file does not state its encoding, and could be {' or '.join(shown.values())}."
    raise FileError([Remark(message, asks="Encoding", choices=tuple(shown))])


def _fitting_readings(data: bytes) -> list[_Reading]:
    """Those with a byte for each letter, the likeliest first. None, if even that one is too odd."""
    found = dict.fromkeys(word[:40] for word in _WORD.findall(data) if not word.isascii())
    raw_words = list(islice(found, _MOST_WORDS))
    used_bytes = bytes(set(data))
    may_be_hebrew = all(byte < 0x80 or 0xE0 <= byte <= 0xFA for byte in used_bytes)
    readings = []
    for page, (languages, points) in _PAGES.items():
        if "\ufffd" not in used_bytes.decode(page, errors="replace"):
            words = [word.decode(page) for word in raw_words]
            points += sum(map(_oddness_of_shape, words)) + _oddness_of_letters(words, languages)
            if may_be_hebrew and page in ("cp1251", "cp1253"):  # it would read as small letters only
                points += _WITHOUT_CAPITALS
            readings.append(_Reading(points, page, words))
    readings.sort(key=lambda reading: reading.points)
    beyond_ascii = sum(byte > 0x7F for word in raw_words for byte in word)
    return readings if readings[0].points <= _ODD + 2.5 * beyond_ascii else []


def _shown(reading: _Reading, other: _Reading | None) -> str:
    """The page's name, with a word that the other reading gives differently."""
    example = next(word for k, word in enumerate(reading.words) if other is None or word != other.words[k])
    return f'{ENCODINGS[reading.page]}: "{example}"'


def _oddness_of_shape(word: str) -> int:
    """Signs, capitals and letters of another script, where no language would have them."""
    points = 0
    for before, character, after in zip(f" {word}", word, f"{word[1:]} ", strict=False):
        if character.isascii():
            if character.isupper() and before.islower() and not before.isascii() and before not in _USUAL_SIGNS:
                points += _UNUSUAL
        elif not _is_letter(character):
            splits_a_word = before.isalpha() and after.isalpha() and character not in _JOINING_SIGNS
            points += _RARE if character in _USUAL_SIGNS and not splits_a_word else _ODD
        elif character.isupper() and (before.islower() or (before.isupper() and after.islower())):
            points += _ODD
        elif _is_latin(character):
            if all(_is_letter(near) and not near.isascii() for near in (before, after)):
                points += _UNUSUAL
        elif any(near.isascii() and near.isalpha() for near in (before, after)):
            points += _ODD
        elif len(word) == 1:
            points += _UNUSUAL
    return points


def _oddness_of_letters(words: list[str], languages: tuple[_Language, ...]) -> int:
    """In the language that fits best. Each word may instead be a name from another, at a price."""
    lowered = [word.replace("İ", "ı").lower() for word in words]
    totals = Counter({language: language.points for language in languages})
    for word in lowered:
        points = {language: _oddness_in(language, word) for language in languages}
        as_a_foreign_name = min(points.values()) + _UNUSUAL
        totals.update({language: min(own, as_a_foreign_name) for language, own in points.items()})
    return min(totals.values())


def _oddness_in(language: _Language, word: str) -> int:
    points = _UNUSUAL * len(re.findall(language.misplaced, word))
    for letter in word:
        if not letter.isascii() and _is_letter(letter) and letter not in language.common:
            points += _RARE if letter in language.rare else _ODD
    return points


def _is_letter(character: str) -> bool:
    is_vowel_sign = unicodedata.category(character) == "Mn"
    return (character.isalpha() or is_vowel_sign) and character not in _USUAL_SIGNS


def _is_in_latin(text: str) -> bool:
    return all(map(_is_latin, filter(_is_letter, text)))


def _is_latin(letter: str) -> bool:
    return letter < "\u0370"
