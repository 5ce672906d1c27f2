"""Turns Project's links, which may join summaries, into links between tasks."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from hangar_planner.files import limits
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.links import PercentLink
from hangar_planner.files.reading.project.outline import Outline
from hangar_planner.files.reading.project.records import ProjectLink, ProjectPlan, ProjectTask
from hangar_planner.files.reading.project.remarks import Remarks
from hangar_planner.files.reading.project.summary_links import SummaryLinks
from hangar_planner.model.problem import Link

_FEW_LINKS = 150
"""Up to so many links may stand for those of one summary. Beyond it, a milestone in between keeps them few."""


class Gate(NamedTuple):
    """A milestone that stands for a summary's start or end."""

    id: str
    summary: ProjectTask
    side: str


class _Tie(NamedTuple):
    """`link.earlier` is the id of `earlier`."""

    earlier: ProjectTask
    later: ProjectTask
    link: Link


class Linking:
    """`links` has, by the id of each task and gate, those that lead to it."""

    def __init__(self, plan: ProjectPlan, outline: Outline, minutes: Mapping[str, int], remarks: Remarks) -> None:
        """`minutes` has each task's duration, by its `uid`."""
        self._plan = plan
        self._outline = outline
        self._minutes = minutes
        self._remarks = remarks
        self._summaries = SummaryLinks(outline.under)
        self.links: dict[str, list[Link]] = defaultdict(list)
        self.gates: list[Gate] = []
        ties = list(self._ties())
        reached: Counter[str] = Counter()
        for tie in ties:
            reached[tie.earlier.uid] += len(outline.work_of(tie.later))
        sources = {uid: self._ends_of(outline.rows[uid], targets) for uid, targets in reached.items()}
        arriving: dict[str, list[Link]] = defaultdict(list)
        for earlier, later, link in ties:
            arriving[later.uid] += [replace(link, earlier=source) for source in sources[earlier.uid]]
        for uid, links in arriving.items():
            self._bind(outline.rows[uid], links)

    def _ties(self) -> Iterator[_Tie]:
        """Of a summary, only the end can be waited for, and only the start can be held back."""
        outline = self._outline
        remarks = self._remarks
        known = {task.uid for task in self._plan.tasks}
        for later in outline.rows.values():
            for written in later.links:
                earlier = outline.rows.get(written.earlier)
                if written.earlier not in known:
                    remarks.add("Tasks that follow one that is not in the file", later.id, "That link was left out.")
                if earlier is None or not outline.work_of(earlier) or not outline.work_of(later):
                    continue
                if earlier is later or outline.holds(earlier, later) or outline.holds(later, earlier):
                    done = "That link cannot be kept, and was left out."
                    remarks.add("Tasks linked to themselves or to their own summary", later.id, done)
                else:
                    yield self._tie(earlier, later, self._link(written, earlier, later))

    def _tie(self, earlier: ProjectTask, later: ProjectTask, link: Link) -> _Tie:
        if link.from_start and self._outline.is_summary(earlier):
            done = "They go by the start of the task that comes first in it."
            self._remarks.add("Tasks linked to the start of a summary", later.id, done)
            earlier = self._summaries.first_under(earlier.uid)
        if link.to_end and self._outline.is_summary(later):
            done = "The link holds back the end of their last task."
            self._remarks.add("Summaries whose end is linked", later.id, done)
            later = self._summaries.last_under(later.uid)
        if link.working and later.is_elapsed:
            done = "Such a task has no working hours, so the lag counts on the clock."
            self._remarks.add("Lags in working time before an elapsed task", later.id, done)
        return _Tie(earlier, later, link)

    def _link(self, written: ProjectLink, earlier: ProjectTask, later: ProjectTask) -> Link:
        duration = self._minutes.get(earlier.uid, earlier.duration or 0)
        lag = written.lag if written.percent is None else int(written.percent * duration / 100)
        if abs(lag) > limits.MINUTES:
            message = f"The lag before task {later.id} is longer than {limits.YEARS} years, the limit."
            raise FileError([Remark(message, self._plan.sheet, later.row)])
        if written.percent is not None:
            done = "Each is now a fixed time, worked out from the earlier task's duration."
            self._remarks.add("Percentage lags", later.id, done)
            written = replace(written, is_elapsed=written.is_elapsed or earlier.is_elapsed)
        return fixed_link(written, earlier.id, duration)

    def _ends_of(self, earlier: ProjectTask, targets: int) -> list[str]:
        """The ids that a link from this row leaves from, where so many tasks wait for it."""
        work = [task.id for task in self._outline.work_of(earlier)]
        if self._outline.is_summary(earlier):
            self._note_summary(earlier)
        if not _needs_gate(len(work), targets):
            return work
        gate = self._gate(earlier, "end")
        self.links[gate] += map(Link, work)
        return [gate]

    def _bind(self, later: ProjectTask, links: list[Link]) -> None:
        work = self._outline.work_of(later)
        if self._outline.is_summary(later):
            self._note_summary(later)
        if _needs_gate(len(work), len(links)):
            gate = self._gate(later, "start")
            self.links[gate] += links
            links = [Link(gate)]
        for task in work:
            self.links[task.id] += links

    def _note_summary(self, summary: ProjectTask) -> None:
        self._remarks.add("Summaries with links", summary.id, "The links bind all the tasks under them.")

    def _gate(self, summary: ProjectTask, side: str) -> str:
        self.gates.append(Gate(f"{summary.id} {side}", summary, side))
        self._remarks.add("Milestones added for large summaries", self.gates[-1].id, "Their links go through these.")
        return self.gates[-1].id


def fixed_link(written: ProjectLink, earlier: str, duration: int) -> Link:
    """The link from the task with this id. A lag in per cent becomes that share of its `duration`."""
    if written.percent is None:
        return Link(earlier, written.type, written.lag, working=not written.is_elapsed)
    return PercentLink(earlier, written.type, written.percent, working=not written.is_elapsed).with_duration(duration)


def _needs_gate(tasks: int, others: int) -> bool:
    return tasks * others > max(_FEW_LINKS, 2 * (tasks + others))
