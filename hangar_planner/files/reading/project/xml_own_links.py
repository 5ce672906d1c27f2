"""Tells which links of our own export stand for steps, phases and waits, and which were edited in Project."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from hangar_planner.files import limits
from hangar_planner.files.carried import shown_link
from hangar_planner.files.reading.project.records import ProjectLink
from hangar_planner.files.reading.project.summary_links import SummaryLinks
from hangar_planner.files.reading.project.xml_own_rows import OwnFile, OwnRow
from hangar_planner.model.links import with_links
from hangar_planner.model.problem import Link, Task


def with_file_links(file: OwnFile, tasks: Mapping[str, Task]) -> dict[str, Task]:
    """The tasks, by unique id, with the links that the file has and without any mention of a deleted task."""
    links = _FileLinks(file, tasks)
    return {uid: links.for_task(file.rows[uid], task) for uid, task in tasks.items()}


class _FileLinks:
    def __init__(self, file: OwnFile, tasks: Mapping[str, Task]) -> None:
        self._file = file
        self._tasks = tasks
        self._ids = {task.id: task.id for task in tasks.values()}
        """What each task is called now, also by the id that it was exported with."""
        for row in reversed(file.work):
            if row.record is not None:
                self._ids[row.record.task.id] = tasks[row.uid].id
        self._summaries = SummaryLinks({uid: [one.shown for one in row.below] for uid, row in file.rows.items()})
        for row in file.rows.values():
            sources = (file.rows[link.earlier] for link in row.shown.links if link.earlier in file.rows)
            if row.is_gate and any(source.record is None for source in sources):
                file.note("A new link to the milestone that ends a step or phase was left out", row.title)

    def for_task(self, row: OwnRow, task: Task) -> Task:
        """Between two tasks whose links are as they were exported, the task's own stay. Elsewhere the file's hold."""
        shown, implied = self._shown_before(row)
        exported = row.record.task if row.record else task
        written: dict[str, list[Link]] = defaultdict(list)
        for link in exported.all_links:
            written[link.earlier].append(link)
        kept: set[str] = set()
        added: list[Link] = []
        for uid, links in shown.items():
            earlier = self._file.rows[uid]
            name = earlier.record.task.id if earlier.record else ""
            if self._is_as_exported(links, written[name], earlier, row):
                kept.add(name)
                implied += not written[name]
            elif self._tasks[uid].is_reserve:
                self._file.note("Reserve cannot be linked, so a new link from it was left out, before", row.title)
            else:
                added += sorted((self._without_wait(link, earlier) for link in links), key=repr)
        has_lost_finder = exported.found_in in self._ids and exported.found_in not in kept
        if row.record and (implied + self._file.deleted < row.record.shown.implied_links or has_lost_finder):
            message = "A link that Step, Phase or Found in gives holds until that field is changed, whatever is drawn"
            self._file.note(message, row.title)

        staying = (
            replace(link, earlier=self._ids[link.earlier]) for link in task.written_links if link.earlier in kept
        )
        task = with_links(task, (*staying, *added))
        if task.found_in or task.independent_of:
            others = tuple(self._ids[name] for name in task.independent_of if name in self._ids)
            task = replace(task, found_in=self._ids.get(task.found_in or ""), independent_of=others)
        return task

    def _shown_before(self, row: OwnRow) -> tuple[dict[str, set[Link]], int]:
        """The links to it and to its summary tasks by the earlier task's unique id, and how many gates it follows."""
        shown: dict[str, set[Link]] = defaultdict(set)
        gates = 0
        for link in (link for one in (*row.above, row) for link in one.shown.links if self._binds(link, one, row)):
            source = self._file.rows.get(link.earlier)
            if source is not None and source.is_gate and row.record and source.above[:1] == row.above[:1]:
                gates += 1
                continue
            for earlier in self._rows_meant(link):
                if earlier is not row:
                    shown[earlier.uid].add(self._as_ours(link, earlier))
        return shown, gates

    def _binds(self, link: ProjectLink, holder: OwnRow, row: OwnRow) -> bool:
        """A link to a summary task's finish is met by the last task under it."""
        return holder is row or link.type[1] == "S" or row.shown is self._summaries.last_under(holder.uid)

    def _rows_meant(self, link: ProjectLink) -> Iterator[OwnRow]:
        """A summary task starts with the first task under it, and finishes with all of them."""
        source = self._file.rows.get(link.earlier)
        if source is None:
            return
        if source.is_gate:
            yield from (self._file.rows[one.earlier] for one in source.shown.links if one.earlier in self._tasks)
        elif source.uid in self._tasks:
            yield source
        elif source.below and link.type[0] == "S":
            yield self._file.rows[self._summaries.first_under(source.uid).uid]
        else:
            yield from source.below

    def _as_ours(self, link: ProjectLink, earlier: OwnRow) -> Link:
        """It leaves the earlier task unnamed."""
        lag = link.lag
        if link.percent is not None:
            lag = round((earlier.shown.duration or 0) * link.percent / 100)
            lag = min(max(lag, -limits.MINUTES), limits.MINUTES)
            self._file.note("A lag in per cent became a fixed lag, after", earlier.title)
        return Link("", link.type, lag, working=not link.is_elapsed)

    def _is_as_exported(self, links: set[Link], written: list[Link], earlier_row: OwnRow, row: OwnRow) -> bool:
        """Of the links between two tasks: those in the file, and those that the later one had here."""
        if earlier_row.record is None or row.record is None:
            return False
        earlier = earlier_row.record.task
        later = row.record.task
        if self._is_on_a_lower_level(earlier, later):
            written = [*written, Link(earlier.id)]
        if not links <= {replace(shown_link(link, earlier), earlier="") for link in written}:
            return False
        if {link.type for link in links} == {link.type for link in written}:
            return True
        if len(links) == 1:
            self._file.note("Project keeps one link between two tasks. The others were put back, before", row.title)
        return len(links) == 1

    def _is_on_a_lower_level(self, earlier: Task, later: Task) -> bool:
        if earlier.aircraft != later.aircraft:
            return False
        if earlier.is_reserve:  # whatever follows reserve does so by itself
            return True
        ranks = self._file.record.problem.phase_rank
        levels = [(ranks(earlier), ranks(later))]
        if earlier.group == later.group:
            levels.append((earlier.step, later.step))
        return any(lower is not None and higher is not None and lower < higher for lower, higher in levels)

    def _without_wait(self, link: Link, earlier: OwnRow) -> Link:
        """Here a lag counts from when the earlier task's Wait after is over."""
        wait = earlier.record.task.wait_after if earlier.record else 0
        lag = link.lag
        if lag > 0 and not link.from_start and not link.working:
            lag = max(0, lag - wait)
        return replace(link, earlier=self._tasks[earlier.uid].id, lag=lag)
