"""Makes a problem and its current plan of a plan as Project holds it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, time
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import Any

from hangar_planner.files import columns, kinds, limits
from hangar_planner.files.columns import Column
from hangar_planner.files.errors import BadValue, FileError, Remark
from hangar_planner.files.reading.options import PHASES_FROM, PINNED_PEOPLE, Options, as_list_entry, key_of
from hangar_planner.files.reading.project.adding import added_to
from hangar_planner.files.reading.project.grouping import NONE, Grouping
from hangar_planner.files.reading.project.hours import calendars_account, hangar_of
from hangar_planner.files.reading.project.linking import Linking
from hangar_planner.files.reading.project.outline import Outline, title_of
from hangar_planner.files.reading.project.records import Constraint, ProjectPlan, ProjectTask
from hangar_planner.files.reading.project.remarks import Remarks
from hangar_planner.files.reading.project.sheet_shifts import likely_shifts
from hangar_planner.files.reading.project.staffing import Staffing
from hangar_planner.files.reading.project.timing import Timing
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.survey import OWN_COLUMNS
from hangar_planner.model.edits import offset_between, with_settings
from hangar_planner.model.problem import ANY, Aircraft, Problem, Settings, Shift, Task
from hangar_planner.model.progress import man_hours_of
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.wording import count, listing

OUTLINE = "Outline"
"""The planner's own column that keeps the summaries above each task."""
RULE_COLUMNS = tuple(
    columns.TASKS[name]
    for name in ("Step", "Zone", "Requires", "Licence", "Wait after (min)", "Can pause", "Can split", "Can hand over")
)
"""A custom field with the name of one of these is read as it."""
_HELD_BACK = (Constraint.START_NO_EARLIER_THAN, Constraint.MUST_START_ON)


@dataclass(frozen=True)
class Translated:
    problem: Problem
    schedule: Schedule | None
    lines: tuple[Remark, ...]
    """What became of the outline, the resources and the dates."""
    guessed_crews: tuple[str, ...]


class Translation:
    """Raises FileError. What it has to remark goes to the report.

    With an `open_plan`, the result is that with these tasks added, and has no schedule.
    """

    def __init__(self, plan: ProjectPlan, options: Options, report: Report, open_plan: Problem | None = None) -> None:
        self.plan = plan
        self._options = options
        self._report = report
        self._open_plan = open_plan
        self._remarks = Remarks()
        self._outline = Outline(plan, self._remarks)
        self._check_rows()
        self.grouping = Grouping(plan, self._outline, options, open_plan.aircraft_by_name if open_plan else ())

    @cached_property
    def likely_shifts(self) -> list[Shift]:
        """The week that fits the dates of a file without a calendar. Project's standard week for any other."""
        return likely_shifts(self.plan if self.plan.calendar is None else ProjectPlan())

    def result(self) -> Translated:
        plan = self.plan
        outline = self._outline
        options = self._options
        remarks = self._remarks
        self._report.note_all(self.grouping.notes)
        settings = self._settings()
        staffing = Staffing(plan, outline, options, remarks, self._open_plan.groups if self._open_plan else ())
        rules = self._rule_columns()
        tasks = {row.uid: self._task(row, staffing, rules) for row in outline.work}
        linking = Linking(plan, outline, {uid: task.minutes(task.crews) for uid, task in tasks.items()}, remarks)
        linked = [replace(task, links=tuple(linking.links.get(task.id, ()))) for task in tasks.values()]
        linked += self._gates(linking, staffing)
        self._check_limits(staffing)
        on_hours = self._report if self._open_plan is None else Report([])  # an open plan keeps its own hours
        hangar = hangar_of(plan, staffing, settings.start, self.likely_shifts, options, on_hours)
        self._report.stop_if_faulty()
        problem = replace(hangar, tasks=tuple(linked), aircraft=self._aircraft(settings), settings=settings)
        self._check_phases(problem)
        timing = Timing(plan, outline, problem, options, remarks)
        problem = _with_own_columns_named(timing.dated_problem())
        schedule = None
        if self._open_plan is None:
            schedule = timing.schedule(problem, {row.id: staffing.teams[row.uid].people for row in outline.work})
        lines = self._lines(problem, schedule, rules)
        if self._open_plan is not None:
            problem = added_to(self._open_plan, problem, outline, remarks)
        self._report.note_all(remarks.findings)
        return Translated(problem, schedule, lines, tuple(staffing.guessed))

    def _check_rows(self) -> None:
        plan = self.plan
        work = self._outline.work
        if not work:
            held = "only inactive ones" if any(not row.is_active for row in plan.tasks) else "none"
            raise FileError([Remark(f"There are no tasks to plan: this Project file holds {held}.", plan.sheet)])
        if len(work) > limits.TASKS:
            raise FileError(f"There are {len(work):,} tasks; a plan may have {limits.TASKS:,}.")
        seen: set[str] = set()
        for row in self._outline.rows.values():
            if row.id in seen:
                self._report.fault(Remark(f"Two tasks have the ID {row.id}.", plan.sheet, row.row))
            if not 0 <= (row.duration or 0) <= limits.MINUTES and not self._outline.is_summary(row):
                message = f"The duration of task {row.id} is not from 0 to {limits.YEARS} years."
                self._report.fault(Remark(message, plan.sheet, row.row))
            seen.add(row.id)
        self._report.stop_if_faulty()

    def _check_limits(self, staffing: Staffing) -> None:
        for what, number, limit in (
            ("aircraft", len(set(self.grouping.aircraft.values())), limits.AIRCRAFT),
            ("groups", len(staffing.groups), limits.GROUPS),
            ("people", len(staffing.people), limits.PEOPLE),
        ):
            if number > limit:
                raise FileError(f"That makes {number:,} {what}; the limit is {limit:,}.")

    def _check_phases(self, problem: Problem) -> None:
        """A link back from a later phase would make a circle."""
        if not self.grouping.phase:
            return
        for task in problem.tasks:
            for earlier in (problem.task_by_id[name] for name in task.follows):
                rank = problem.phase_rank(task)
                earlier_rank = problem.phase_rank(earlier)
                if earlier.aircraft != task.aircraft or rank is None or earlier_rank is None or earlier_rank <= rank:
                    continue
                message = (
                    f"These cannot be phases, which follow each other strictly: task {task.id} in {task.phase} "
                    f"waits for task {earlier.id} in {earlier.phase}, which comes later."
                )
                raise FileError([Remark(message, self.plan.sheet, task.row, asks=PHASES_FROM, choices=(NONE,))])

    @property
    def _first_moment(self) -> datetime | None:
        """The project's start, or that of any row before it."""
        rows = self._outline.rows.values()
        starts = [moment for row in rows for moment in (row.start, row.actual_start, row.actual_finish) if moment]
        others = [moment for row in rows for moment in (row.constraint_date, row.deadline)]
        first = min(filter(None, (self.plan.start, *starts)), default=None)
        if first is None and any(others) and columns.SETTINGS["Start"] not in self._options.settings:
            raise FileError([Remark("The file has constraints or deadlines, but no start.", asks="Start")])
        return first

    def _settings(self) -> Settings:
        """Project lets any number of tasks go on at once."""
        first = self._first_moment
        start = first and datetime.combine(first, time())
        settings = with_given_settings(
            Settings(start=start, tasks_at_once=ANY, phases=self.grouping.phase_names), self._options
        )
        if self.plan.status_date and settings.start and settings.now is None:
            now = max(0, offset_between(self.plan.status_date, settings.start))
            if now > limits.MINUTES:
                raise FileError(f"The status date is more than {limits.YEARS} years after the plan's start.")
            settings = replace(settings, now=now)
        return settings

    def _aircraft(self, settings: Settings) -> tuple[Aircraft, ...]:
        """Each arrives when a summary of all its work, or its first task, may start, or else with the project.

        A Start of the planner's own replaces the project's.
        """
        outline = self._outline
        aircraft_of = self.grouping.aircraft
        sizes = Counter(aircraft_of.values())
        arrivals: dict[str, datetime] = {}
        if not self._options.settings.get(columns.SETTINGS["Start"]) and (first := self._first_moment):
            arrivals = dict.fromkeys(sizes, first)
            arrivals |= self._later_arrivals(first)
        for uid, work in outline.under.items():
            summary = outline.rows[uid]
            if summary.constraint is Constraint.START_NO_EARLIER_THAN and (earliest := summary.constraint_date):
                for name, size in Counter(aircraft_of[task.uid] for task in work).items():
                    if size == sizes[name]:
                        arrivals[name] = max(earliest, arrivals.get(name, earliest))
        minutes = {name: offset_between(moment, settings.start) for name, moment in arrivals.items()}
        return tuple(Aircraft(name=name, arrival=minutes.get(name)) for name in sizes)

    def _later_arrivals(self, project_start: datetime) -> dict[str, datetime]:
        """Of the aircraft whose first task starts on a later day and waits for no other.

        Only a constraint can have put it there. XML says so, while a sheet seldom has that column.
        """
        first_rows: dict[str, ProjectTask] = {}
        for row in sorted(self._outline.work, key=lambda row: (row.start or datetime.min, bool(row.links))):
            first_rows.setdefault(self.grouping.aircraft[row.uid], row)
        begun = {self.grouping.aircraft[row.uid] for row in self._outline.work if row.actual_start}
        arrivals = {}
        for name, row in first_rows.items():
            is_linked = any(one.links for one in (row, *self._outline.above[row.uid]))
            is_held = self.plan.sheet is not None or row.constraint in _HELD_BACK
            if row.start and row.start.date() > project_start.date() and is_held and not (is_linked or name in begun):
                arrivals[name] = row.start
                done = "Each arrives when its first task starts in the file."
                self._remarks.add("Aircraft that begin later than the project", name, done)
        return arrivals

    def _rule_columns(self) -> dict[str, Column]:
        """By their titles in the file. One whose values cannot be read so stays the planner's own."""
        titles = {key_of(title): title for row in self._outline.work for title, _ in row.fields}
        found = {title: column for title in titles.values() for column in RULE_COLUMNS if column.is_called(title)}
        for entry in self._options.mapped:
            if (column := columns.TASKS.find(entry.field)) in RULE_COLUMNS:
                found = {title: other for title, other in found.items() if other is not column}
                if key_of(entry.header) in titles:
                    found[titles[key_of(entry.header)]] = column
                elif entry.header:
                    raise FileError(f'There is no column "{entry.header}" to read as {entry.field}.')
        for title, value in (pair for row in self._outline.work for pair in row.fields):
            try:
                if title in found and self._options.is_own_column(self.plan.sheet or "", columns.TASKS, title):
                    del found[title]
                elif title in found:
                    found[title].kind.read(value, kinds.Notation())
            except BadValue as error:
                self._report.note(
                    Remark(f"The column {title} is only kept, not read as {found.pop(title).name}: {error}")
                )
        return found

    def _task(self, row: ProjectTask, staffing: Staffing, rules: dict[str, Column]) -> Task:
        team = staffing.teams[row.uid]
        grouping = self.grouping
        (group, crews), *others = team.needs
        values: dict[str, Any] = {"duration": self._duration(row, sum(amount for _, amount in team.needs))}
        most = min(self._options.max_crews or 0, staffing.crews.get(group, 0))
        is_shared = row.assignments and group not in staffing.unlimited and not others and not row.is_fixed_duration
        if is_shared and most > crews and values["duration"] and not row.splits:
            values = {"man_hours": man_hours_of(values["duration"], crews), "max_crews": most}
        extra: list[tuple[str, object]] = []
        if path := self._outline.path_of(row):
            extra.append((OUTLINE, " > ".join(map(title_of, path))))
        for title, value in row.fields:
            if title in rules:
                values[rules[title].field] = rules[title].kind.read(value, kinds.Notation())
            elif title not in (grouping.aircraft_from, grouping.phases_from):
                extra.append((title if title != OUTLINE else f"{title} in Project", value))
        if self._options.resources_as == PINNED_PEOPLE:
            values["pinned_people"] = team.people
        return Task(
            id=row.id,
            aircraft=grouping.aircraft[row.uid],
            group=group,
            description=row.name.strip(),
            crews=crews,
            also_needs=tuple(others),
            phase=grouping.phase.get(row.uid),
            extra=tuple(extra),
            row=row.row,
            **values,
        )

    def _duration(self, row: ProjectTask, crews: int) -> int:
        """Project's own, or else the work divided among the units."""
        if row.is_estimated:
            self._remarks.add("Estimated durations (such as 1 day?)", row.id, "They are taken as they stand.")
        if row.is_milestone and row.duration:
            self._remarks.add("Milestones with a duration", row.id, "They are ordinary tasks here.")
        if row.duration is not None:
            return row.duration
        if row.work:
            work = {one.uid for one in self.plan.resources if one.kind == "work"} if row.assignments else set()
            units = sum(one.units for one in row.assignments if one.resource in work)
            return min(ceil(row.work / Fraction(units or crews)), limits.MINUTES)
        if row.is_milestone:
            return 0
        self._remarks.add("Tasks without a duration", row.id, "They take one day, as in Project.")
        return self.plan.minutes_per_day

    def _gates(self, linking: Linking, staffing: Staffing) -> list[Task]:
        gates = []
        for gate in linking.gates:
            first = self._outline.work_of(gate.summary)[0]
            task = Task(
                id=gate.id,
                aircraft=self.grouping.aircraft[first.uid],
                group=staffing.group_without_resource(ProjectTask(uid="", id=gate.id)),
                description=f"{title_of(gate.summary)}: {gate.side}",
                duration=0,
                links=tuple(linking.links[gate.id]),
            )
            gates.append(task)
        return gates

    def _lines(self, problem: Problem, schedule: Schedule | None, rules: dict[str, Column]) -> tuple[Remark, ...]:
        summaries = sum(map(len, self._outline.levels().values()))
        read = f"Read as a Microsoft Project plan: {count(len(self._outline.work), 'task')}"
        if summaries:
            read += f" under {summaries:,} {'summary' if summaries == 1 else 'summaries'}, which are not work"
        lines = [f"{read}.", self.grouping.account]
        stand_ins = stand_in_groups(problem)
        if sizes := [f"{group.name} ({group.crews:,})" for group in problem.groups if group.name not in stand_ins]:
            lines.append(f"Groups, with their crews: {listing(sizes, 12)}.")
        if self.plan.calendar is not None and problem.settings.start is not None:
            lines.append(calendars_account(problem))
        if problem.people and self._options.resources_as != PINNED_PEOPLE:
            lines.append("Solve may give a person's task to anybody else in the same Group.")
        if rules:
            lines.append(f"Columns read as rules: {listing((f'{t} as {c.name}' for t, c in rules.items()), 12)}.")
        if own := Counter(title for task in problem.tasks for title, _ in task.extra):
            lines.append(f"Kept as your own columns, which do not steer the plan: {listing(own, 30)}.")
        if self._open_plan is not None:
            lines.append("The rows go by this plan's shifts and crews, and are fitted into it afresh.")
        elif schedule is None:
            lines.append("The file has no dates for its tasks, so there is no plan until you solve.")
        else:
            lines.append("The file's own dates are the current plan. Solve says how a new one compares.")
        return tuple(map(Remark, lines))


def _with_own_columns_named(problem: Problem) -> Problem:
    """So that an export is not asked about them when it is opened. It marks those with names of ours by itself."""
    titles = dict.fromkeys(title for task in problem.tasks for title, _ in task.extra)
    ours = [column for column in columns.TASKS.columns if column.since < 3]
    own = [as_list_entry(f"Tasks.{title}") for title in titles if not any(c.is_called(title) for c in ours)]
    return with_settings(problem, extra=((OWN_COLUMNS, "; ".join(own)),)) if own else problem


def with_given_settings(settings: Settings, options: Options) -> Settings:
    """With those that the planner gives in place of the file's. Raises FileError."""
    phases = settings.phases
    for column in columns.SETTINGS.columns:  # Start comes first, and the other moments count from it
        if text := options.settings.get(column):
            try:
                value = column.kind.read(text, kinds.Notation(settings.start, options.date_order))
            except BadValue as error:
                raise FileError([Remark(f"Setting {column.name}: {error}", asks=error.asks)]) from None
            settings = replace(settings, **{column.field: value})
    if missing := [name for name in phases if name not in settings.phases]:
        raise FileError(f"Setting Phases: it does not list {listing(missing)}.")
    return settings
