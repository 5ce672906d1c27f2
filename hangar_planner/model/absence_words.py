"""An absence in a planner's words."""

from __future__ import annotations

from hangar_planner.model.problem import Absence

_LONGEST_REASON = 30
_NO_REASON = ("", "yes", "no", "x")
"""Ticks, such as that of a holiday without a name."""


def reason_for(absence: Absence) -> str:
    """The first short text in the user's own columns, which is where a reason is written. Empty if there is none."""
    notes = (value.strip() for _, value in absence.extra if isinstance(value, str))
    return next((note for note in notes if len(note) <= _LONGEST_REASON and note.casefold() not in _NO_REASON), "")


def absence_in_words(absence: Absence) -> str:
    """'the absence of A-M1 (sick)', 'a holiday' or 'an absence in Avionics'."""
    if absence.person is not None:
        text = f"the absence of {absence.person}"
    elif absence.group is None and absence.crews is None:
        text = "a holiday"
    else:
        text = f"an absence in {absence.group or 'every group'}"
    reason = reason_for(absence)
    return f"{text} ({reason})" if reason else text
