"""Excel's error values in its several languages, as they arrive in a text file or after being pasted as values."""

from __future__ import annotations

import re

from hangar_planner.files.calendar_names import folded

# Most have a shape that no name has, whatever the language: #WERT!, #¡DIV/0!, #NOM?
_SHAPED = re.compile(r"#[¡¿]?[^\W\d][\w ./]{1,24}[!?]|#{3,}|err:5\d\d")
# "Not available" and a few others end in no mark.
_UNMARKED = {
    *("#n/a", "#nv", "#n/d", "#n/b", "#n/v", "#nb", "#i/t", "#saknas", "#puuttuu", "#yok", "#hianyzik", "#n/c"),
    *("#neni_k_dispozici", "#nedostupny", "#н/д", "#δ/υ", "#getting_data", "#error"),  # noqa: RUF001
}


def is_error_text(text: str) -> bool:
    if not text.startswith(("#", "Err:")):
        return False
    return folded(text) in _UNMARKED or bool(_SHAPED.fullmatch(folded(text)))
