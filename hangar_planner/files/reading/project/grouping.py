"""Finds each task's aircraft and phase, in a level of the outline or in a column, as the planner chooses."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import name_key
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.reading.options import AIRCRAFT_FROM, AIRCRAFT_NAME, PHASES_FROM, Options, key_of
from hangar_planner.files.reading.phase_order import common_order
from hangar_planner.files.reading.project.outline import Outline, title_of
from hangar_planner.files.reading.project.records import ProjectPlan, ProjectTask
from hangar_planner.model.wording import count, listing

NONE = "none"
_LEVEL = re.compile(r"(?:outline )?(?:level ?)?([0-9]{1,3})", re.IGNORECASE)
_REGISTRATION = re.compile(r"\b([A-Z]-[A-Z]{4}|[A-Z0-9][A-Z]-[A-Z]{3}|N[1-9][0-9]{1,4}[A-Z]{0,2})\b")
_NUMBERED_AIRCRAFT = re.compile(r"(?i:aircraft|a/c|ac|tail|msn)[ #-]*([A-Z]|[A-Z]*[0-9]+)\b")
_SAMPLES = 3


class Grouping:
    """`aircraft` and `phase` go by the task's `uid`. `sources` has what can be chosen, each with some of its names."""

    def __init__(self, plan: ProjectPlan, outline: Outline, options: Options, known: Collection[str] = ()) -> None:
        """A name that differs from one of the `known` aircraft only in case or spacing is that aircraft."""
        self._outline = outline
        self.levels = {f"level {level}": summaries for level, summaries in outline.levels().items()}
        self.sources = self._all_sources()
        self.notes: list[Remark] = []
        self.aircraft_from = self._chosen(AIRCRAFT_FROM, options.aircraft_from or self._likely_aircraft(options))
        self.phases_from = self._chosen(PHASES_FROM, options.phases_from or NONE)
        named = self._names(self.aircraft_from)
        self.other_aircraft = ""
        """The aircraft of the tasks for which the source names none, if there are any."""
        if unnamed := [task for task in outline.work if task.uid not in named]:
            self.other_aircraft = options.aircraft_name or plan.name or "Aircraft"
            if not options.aircraft_name:
                whose = f"for {count(len(unnamed), 'task')}" if named else "for its tasks"
                message = f'The file names no aircraft {whose}, so it is called "{self.other_aircraft}".'
                if self.other_aircraft in known:
                    message = f"What was pasted names no aircraft {whose}, so {self.other_aircraft} is taken."
                self.notes.append(Remark(message, asks=AIRCRAFT_NAME))
        spellings = {name_key(name): name for name in known}
        written = {task.uid: named.get(task.uid, self.other_aircraft) for task in outline.work}
        self.aircraft = {uid: spellings.get(name_key(name), name) for uid, name in written.items()}
        self.phase: dict[str, str | float] = {}
        self.phase_names: tuple[str, ...] = ()
        self._order_phases(self._names(self.phases_from))

    def _all_sources(self) -> dict[str, tuple[str, ...]]:
        found = {level: dict.fromkeys(map(title_of, summaries)) for level, summaries in self.levels.items()}
        for task in self._outline.rows.values():
            for title, value in task.fields:
                if len(found.setdefault(title, {})) < _SAMPLES:
                    found[title][kinds.as_text(value)] = None
        return {source: tuple(names)[:_SAMPLES] for source, names in found.items()}

    def _chosen(self, setting: str, answer: str) -> str:
        """The source that the answer stands for."""
        if level := _LEVEL.fullmatch(answer):
            answer = f"level {int(level[1])}" if int(level[1]) else NONE
        for source in (*self.sources, NONE):
            if key_of(source) == key_of(answer):
                return source
        message = f'Setting {setting}: the file has no summaries or column "{answer}".'
        raise FileError([Remark(message, asks=setting, choices=(*self.sources, NONE))])

    def _likely_aircraft(self, options: Options) -> str:
        """A column that says so, summaries named like aircraft, or top summaries that are not linked to each other."""
        ours = columns.TASKS["Aircraft"]
        mapped = [entry.header for entry in options.mapped if columns.TASKS.find(entry.field) is ours]
        titled = [source for source in self.sources if columns.TASKS.find(source) is ours]
        if mapped or titled:
            return (mapped or titled)[0] or NONE
        levels = self._outline.levels()
        named_so = [level for level, rows in levels.items() if 2 * sum(map(_is_named_as_aircraft, rows)) > len(rows)]
        if options.aircraft_name and not named_so:
            return NONE
        if named_so:
            return f"level {max(named_so, key=lambda level: len(_aircraft_named_in(levels[level])))}"
        is_all_under_one = all(self._outline.path_of(task) for task in self._outline.work)
        return "level 1" if is_all_under_one and not self._links_top_summaries() else NONE

    def _links_top_summaries(self) -> bool:
        outline = self._outline
        top = {uid: (outline.summary_at(1, task) or task).uid for uid, task in outline.rows.items()}
        return any(top.get(link.earlier, top[uid]) != top[uid] for uid in top for link in outline.rows[uid].links)

    def _names(self, source: str) -> dict[str, str]:
        """For each task that has one. A column that is filled on a summary holds for all under it."""
        if source == NONE:
            return {}
        outline = self._outline
        if level := _LEVEL.fullmatch(source):
            summaries = {task.uid: outline.summary_at(int(level[1]), task) for task in outline.work}
            return {uid: title_of(summary) for uid, summary in summaries.items() if summary}
        names = {}
        for task in outline.work:
            for row in (*outline.above[task.uid], task):
                if (value := dict(row.fields).get(source)) is not None:
                    names[task.uid] = " ".join(kinds.as_text(value).split())
        return names

    def _order_phases(self, names: dict[str, str]) -> None:
        """In the order of the outline. Where the aircraft differ in that, each one's phases are numbered."""
        if names and all(name.isdecimal() for name in names.values()):
            self.phase = {uid: int(name[:9]) for uid, name in names.items()}
            return
        names = {uid: name.replace(";", ",") for uid, name in names.items()}
        places: dict[str, dict[str, int]] = defaultdict(dict)
        for uid, name in names.items():
            met = places[self.aircraft[uid]]
            met.setdefault(name, len(met) + 1)
        order = common_order([list(met) for met in places.values()])
        if order is None:
            self.notes.append(Remark("The aircraft have their phases in different orders, so those are numbered."))
        self.phase_names = order or ()
        if self.phase_names and all(isinstance(kinds.PHASE.read(n, kinds.Notation()), str) for n in self.phase_names):
            self.phase = dict(names)
        else:
            self.phase_names = ()
            self.phase = {uid: places[self.aircraft[uid]][name] for uid, name in names.items()}

    @property
    def account(self) -> str:
        """Where the aircraft and the phases came from."""
        aircraft = Counter(self.aircraft.values())
        said = f"Aircraft: {listing(aircraft)}"
        if self.aircraft_from != NONE:
            said += f" (from {self.aircraft_from})"
        if not self.phase:
            return f"{said}. No phases: only the links set the order."
        names = f"{listing(self.phase_names, 12)} " if self.phase_names else ""
        return f"{said}. Phases: {names}(from {self.phases_from}). Unlike in Project, each ends before the next starts."


def _aircraft_named_in(summaries: list[ProjectTask]) -> set[str]:
    found = (_REGISTRATION.search(row.name) or _NUMBERED_AIRCRAFT.match(row.name) for row in summaries)
    return {name[0] for name in found if name}


def _is_named_as_aircraft(summary: ProjectTask) -> bool:
    return bool(_aircraft_named_in([summary]))
