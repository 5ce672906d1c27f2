"""The note beside a row's name in the Gantt."""

from PySide6.QtGui import QFontMetricsF

from hangar_planner.gui.gantt.names import fitting_note


def test_a_margin_that_does_not_fit_is_shortened_before_it_is_dropped(qapp):
    font, note = qapp.font(), "22 h 30 min early"
    width = QFontMetricsF(font).horizontalAdvance(note)
    assert [fitting_note(note, font, width * share) for share in (1.2, 0.85, 0.2)] == [note, "22+ h early", ""]
