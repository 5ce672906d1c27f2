"""A link that is being drawn with the mouse. The two ends that it joins give its type."""

from __future__ import annotations

from functools import cached_property

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hangar_planner.gui.gantt.arrows import paint_head
from hangar_planner.gui.gantt.captions import Caption, Verdict
from hangar_planner.gui.gantt.ghosts import paint_caption_at
from hangar_planner.gui.gantt.stage import Stage
from hangar_planner.gui.state.link_words import link_sentence
from hangar_planner.gui.state.plan_links import Arrow
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import edits
from hangar_planner.model.circles import circle_words
from hangar_planner.model.links import TYPE_NAMES
from hangar_planner.model.problem import Link, LinkType
from hangar_planner.model.wording import span, task_name

_TYPES: dict[tuple[bool, bool], LinkType] = {
    (False, False): "FS",
    (True, False): "SS",
    (False, True): "FF",
    (True, True): "SF",
}
"""By whether the link leaves from a start, and whether it leads to an end."""
_HOLD = 10
"""The pointer may overshoot a bar by so many pixels, to reach an end of a short one."""
_SHORT = 12


def paint_dot(painter: QPainter, stage: Stage, centre: QPointF) -> None:
    """Where a link can begin or end."""
    painter.setPen(QPen(QColor(stage.colours.accent), 2))
    painter.setBrush(QColor(stage.colours.surface))
    painter.drawEllipse(centre, 3.5, 3.5)


class Linking:
    """From the dot at `origin`, on the task at place `earlier`. `arrow` is what letting go would make."""

    def __init__(self, view: PlanView, earlier: int, origin: QPointF, *, from_start: bool) -> None:
        self._view = view
        self._earlier = earlier
        self.from_start = from_start
        self._pointer = origin
        self._target = QRectF()
        self.arrow: Arrow | None = None

    @cached_property
    def _leaders(self) -> set[str]:
        return edits.leaders_of(self._view.problem, self._view.tasks[self._earlier].id)

    def aim(self, pointer: QPointF, later: int | None, bar: QRectF) -> None:
        """At the task under the pointer, with its bar. Only the bar's last third means its end."""
        self._pointer = pointer
        if later is not None:
            self._target = bar
        elif self.arrow is not None and self._target.adjusted(-_HOLD, -2, _HOLD, 2).contains(pointer):
            later = self.arrow.later
        if later is None or later == self._earlier:
            self.arrow = None
            return
        width = self._target.width()
        to_end = pointer.x() > self._target.right() + (-width / 3 if width >= _SHORT else 4)
        link = Link(self._view.tasks[self._earlier].id, _TYPES[self.from_start, to_end])
        self.arrow = Arrow(self._earlier, later, link)

    def caption(self) -> Caption:
        view, arrow = self._view, self.arrow
        if arrow is None or arrow.link is None:
            end = "start" if self.from_start else "end"
            source = f"From the {end} of {task_name(view.tasks[self._earlier])}."
            return Caption(Verdict.UNDECIDED, f"{source} Drop it on the start or the end of a later task.")
        later = view.tasks[arrow.later].id
        if later in self._leaders:
            return Caption(Verdict.REFUSED, circle_words(view.problem, arrow.link.earlier, later))
        text = f"{TYPE_NAMES[arrow.link.type]}: {link_sentence(view.problem, arrow.link, later)}"
        if view.links.is_broken(arrow):
            early = f"For that, {view.named(later)} is now {span(-view.links.spare(arrow))} too early."
            return Caption(Verdict.BREAKS_A_RULE, f"{text}\n{early}")
        return Caption(Verdict.FITS, text)

    def paint(self, painter: QPainter, stage: Stage, origin: QPointF) -> None:
        caption, tip = self.caption(), self._pointer
        colour = QColor(stage.colours.bad if caption.verdict is Verdict.REFUSED else stage.colours.accent)
        if self.arrow is not None and self.arrow.link is not None:
            ends = [QPointF(x, self._target.center().y()) for x in (self._target.left(), self._target.right())]
            tip = ends[self.arrow.link.to_end]
            for end in ends:
                paint_dot(painter, stage, end)
        painter.setPen(QPen(colour, 1.5, Qt.PenStyle.SolidLine))
        painter.setBrush(colour)
        painter.drawLine(QLineF(origin, tip))
        paint_head(painter, QLineF(origin, tip))
        paint_caption_at(painter, stage, str(caption), QRectF(self._pointer, self._pointer + QPointF(0, 14)), colour)
