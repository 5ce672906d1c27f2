"""Tells from a status or a percentage whether a task is over."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from hangar_planner.files.calendar_names import folded
from hangar_planner.files.cells import Percentage
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import BadValue
from hangar_planner.files.kinds import Notation, as_text
from hangar_planner.files.reading.fields import TICK
from hangar_planner.model.progress import Status

CLOSED = re.compile(
    r"closed?|clsd|geschlossen|fermee?|clos|cerrad[oa]|fechad[oa]|chius[oa]|gesloten|stangd|lukket|uzavren[oya]?"
    r"|zamkniet[eya]|suljettu|закрыт[оа]?"  # noqa: RUF001
)
"""These can as well be said of a panel or a valve."""
FINISHED = re.compile(
    r"done|completed?|finished|performed|accomplished|signed[ -]?off|cancell?ed|teco|erledigt|abgeschlossen|fertig"
    r"|beendet|storniert|terminee?|faite?|achevee?|cloturee?|annulee?|soldee?|(termin|complet|finaliz|cancel|realiz)ad[oa]"
    r"|hech[oa]|concluid[oa]|(complet|termin|annull)at[oa]|fatt[oa]|gereed|klaar|afgerond|voltooid|geannuleerd|klar"
    r"|avslutad|ferdig|hotovo|dokoncen[oya]?|(zakonczon|wykonan)[eyao]|valmis|tamamlandi|(выполнен|завершен)[оа]?"  # noqa: RUF001
)
_OPEN = re.compile(
    r"open(ed)?|new|planned|scheduled|pending|released|ready|active|to ?do|(not |un)\w+|started|in ?(progress|work)|wip"
    r"|ongoing|offen|neu|geplant|in (arbeit|bearbeitung)|ouverte?|en cours|a faire|abiert[oa]|pendiente|en curso"
    r"|abert[oa]|pendente|apert[oa]|in corso"
)
_UNDER_WAY = re.compile(
    r"started|begun|in ?(progress|work)|wip|ongoing|under ?way|partial(ly done)?|in (arbeit|bearbeitung)|en cours"
    r"|en curso|in corso"
)
_HELD = re.compile(r"(on[ -]?)?hold|(a?waiting|blocked|stopped|paused|deferred)\b.*")


def word_of(cell: object) -> str:
    """A status without the number that some systems put before it."""
    return re.sub(r"^\d+\W+(?=\D)", "", folded(as_text(cell))).rstrip(".")


def is_over(cell: object, more_words: Collection[str] = ()) -> bool | None:
    """Whether the status says that the task is over, as a tick or a date does too. None if it is not understood."""
    word = word_of(cell)
    if word in map(word_of, more_words) or CLOSED.fullmatch(word) or FINISHED.fullmatch(word) or is_date(cell):
        return True
    if _OPEN.fullmatch(word):
        return False
    return None


def status_of(cell: object) -> Status | None:
    """How far a word or a tick says that a task has come. NOT_STARTED stands for any that is merely open."""
    word = word_of(cell)
    if _UNDER_WAY.fullmatch(word):
        return Status.STARTED
    if is_held(cell):
        return Status.NOT_STARTED
    over = is_over(cell)
    if over is None:
        over = is_ticked(cell)
    if over is None:
        return None
    return Status.DONE if over else Status.NOT_STARTED


def is_held(cell: object) -> bool:
    return bool(_HELD.fullmatch(word_of(cell)))


def is_ticked(cell: object) -> bool | None:
    try:
        return bool(TICK.read(cell, Notation()))
    except BadValue:
        return None


def shares_done(cells: Iterable[object]) -> dict[object, float] | None:
    """Each cell as a share from 0 to 1, or None if one is no percentage. Bare numbers up to 1 are shares already."""
    shares: dict[object, float] = {}
    bare: dict[object, float] = {}
    for cell in cells:
        found = re.fullmatch(r"(\d{1,3}(?:[.,]\d+)?) ?(%?)", as_text(cell), re.ASCII)
        if found is None:
            return None
        number = float(found[1].replace(",", "."))
        if found[2] or isinstance(cell, Percentage):
            shares[cell] = number / 100 if found[2] else number
        else:
            bare[cell] = number
    whole = 100 if max(bare.values(), default=0) > 1 else 1
    shares |= {cell: number / whole for cell, number in bare.items()}
    return shares if max(shares.values(), default=0) <= 1 else None
