"""Project's dates: its constraints and deadlines, its progress, and the plan that its starts make."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, time, timedelta
from graphlib import CycleError, TopologicalSorter
from math import ceil

from hangar_planner.files import limits
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.reading.options import FREE, PINNED, Options
from hangar_planner.files.reading.project.outline import Outline
from hangar_planner.files.reading.project.records import Constraint, ProjectPlan, ProjectTask
from hangar_planner.files.reading.project.remarks import Remarks
from hangar_planner.model.deadlines import FINISH_BY, last_moment
from hangar_planner.model.links import cleared
from hangar_planner.model.naming import Naming
from hangar_planner.model.problem import DAY, Aircraft, Problem, Task
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Piece, Schedule, Slot

_AT_THE_FINISH = (Constraint.MUST_FINISH_ON, Constraint.FINISH_NO_EARLIER_THAN)
_PINS = (Constraint.MUST_START_ON, Constraint.MUST_FINISH_ON)
_FLOORS = (Constraint.START_NO_EARLIER_THAN, Constraint.FINISH_NO_EARLIER_THAN)
_CEILINGS = (Constraint.START_NO_LATER_THAN, Constraint.FINISH_NO_LATER_THAN)


class Timing:
    """Adds the dates to a problem that has all else."""

    def __init__(
        self, plan: ProjectPlan, outline: Outline, problem: Problem, options: Options, remarks: Remarks
    ) -> None:
        self._plan = plan
        self._outline = outline
        self._options = options
        self._remarks = remarks
        self._problem = problem
        self._roster = Roster(problem)
        self._rows = {row.id: row for row in outline.work}
        self._slots: dict[str, Slot] = {}
        self._starting_off_duty: list[str] = []
        for task in self._in_order_of_links():
            if (start := self._start_of(task)) is not None:
                self._slots[task.id] = self._roster.slot(task, start, task.crews)

    def dated_problem(self) -> Problem:
        tasks = {task.id: task for task in self._problem.tasks}
        for name, row in self._rows.items():
            tasks[name] = self._with_progress(self._with_splits(tasks[name], row), row)
            if not tasks[name].is_recorded:
                tasks[name] = self._with_constraints(tasks[name], row)
        aircraft = self._with_due_dates(tasks)
        return replace(self._problem, tasks=tuple(tasks.values()), aircraft=aircraft)

    def schedule(self, problem: Problem, people: Mapping[str, tuple[str, ...]]) -> Schedule | None:
        """The file's own plan, whatever rules it breaks. `people` are those that it names for each task."""
        if not self._slots:
            return None
        for name in self._starting_off_duty:
            done = "In the current plan they start when their crews next come on duty."
            self._remarks.add("Tasks that start outside their working hours", name, done)
        naming = Naming(problem, {})
        slots = {}
        for name, usual in sorted(self._slots.items(), key=lambda pair: pair[1].start):
            task = problem.task_by_id[name]
            row = self._rows.get(name)
            if people.get(name):  # or one who is overbooked would be replaced
                task = replace(task, pinned_people=people[name])
            slot = naming.slot(task, usual.start, task.crews)
            if row is not None:
                slot = self._in_pieces(task, row, slot, people.get(name, ()))
                self._note_other_end(row, slot)
            slots[name] = slot
            naming.book(name, slot)
        for name in self._rows:
            if name not in slots:
                self._remarks.add("Tasks without a start", name, "They are not in the current plan until you solve.")
        return Schedule({task.id: slots[task.id] for task in problem.tasks if task.id in slots})

    def _minute(self, moment: datetime, row: ProjectTask) -> int:
        start = self._problem.settings.start
        assert start is not None
        minute = (moment - start) // timedelta(minutes=1)
        if abs(minute) > limits.MINUTES:
            message = f"Task {row.id} has the date {moment:%Y-%m-%d}, over {limits.YEARS} years from the plan's start."
            raise FileError([Remark(message, self._plan.sheet, row.row)])
        return minute

    def _in_order_of_links(self) -> list[Task]:
        """With a circle, which Solve will name, in the order of the rows."""
        tasks = self._problem.task_by_id
        try:
            return [tasks[name] for name in TopologicalSorter({t.id: t.follows for t in tasks.values()}).static_order()]
        except CycleError:
            return list(tasks.values())

    def _first_working(self, task: Task, minute: int) -> int:
        end = None if task.is_milestone else self._roster.finish(task, task.crews, minute, 1)
        return minute if end is None else end - 1

    def _start_to_end_at(self, task: Task, end: int) -> int:
        """The latest start with which it is over by then."""
        minutes = task.minutes(task.crews)
        roster = self._roster
        reach = minutes
        while minutes and reach <= limits.MINUTES:
            reach = 2 * reach + DAY
            left = minutes
            for since, until in reversed(roster.staffable(task, Slot(end - reach, end, task.crews))):
                left -= until - since
                if left <= 0:
                    return since - left
        return end - minutes

    def _allowed_by_links(self, task: Task) -> int | None:
        moments = []
        for link in task.written_links:
            if (slot := self._slots.get(link.earlier)) is not None:
                moment = cleared(self._roster, link, self._problem.task_by_id[link.earlier], slot, task)
                moments.append(self._start_to_end_at(task, moment) if link.to_end else moment)
        return max(moments, default=None)

    def _start_of(self, task: Task) -> int | None:
        """In the file's plan. A gate is where its links let it be."""
        row = self._rows.get(task.id)
        if row is None:
            return self._allowed_by_links(task)
        moment = row.actual_start or row.start or row.actual_finish
        if moment is None:
            return None
        minute = self._minute(moment, row)
        if self._plan.has_times:
            start = minute if _has_begun(row) else self._first_working(task, minute)
        else:
            start = self._start_on_day(task, row, minute)
        if start - minute >= (1 if self._plan.has_times else DAY):
            self._starting_off_duty.append(row.id)
        return start

    def _start_on_day(self, task: Task, row: ProjectTask, minute: int) -> int:
        """As early on the day of this midnight as the shifts and the links allow."""
        earliest = max(minute, self._problem.aircraft_by_name[task.aircraft].arrival or 0)
        earliest = self._first_working(task, earliest if earliest < minute + DAY else minute)
        allowed = self._allowed_by_links(task)
        if allowed is not None and earliest < (later := self._first_working(task, allowed)) < minute + DAY:
            return later
        return minute if _has_begun(row) and earliest >= minute + DAY else earliest

    def _end_of(self, task: Task, row: ProjectTask, finish: datetime) -> int:
        """A day without a time means when its duration is over, if that is on this day, or else the day's end."""
        minute = self._minute(finish, row)
        slot = self._slots[task.id]
        if self._plan.has_times:
            return minute
        if minute <= slot.end <= minute + DAY:
            return slot.end
        worked = self._roster.staffable(task, Slot(minute, minute + DAY, task.crews))
        return worked[-1][1] if worked else minute + DAY - 1

    def _with_progress(self, task: Task, row: ProjectTask) -> Task:
        if not _has_begun(row):
            return task
        duration = task.minutes(task.crews)
        left = ceil(duration * (100 - row.percent_complete) / 100) if row.remaining is None else row.remaining
        if (slot := self._slots.get(task.id)) is None:
            done = "Nothing says when, so only what is left of them is planned. A finished one is a milestone."
            self._remarks.add("Tasks that are begun or done, without dates", task.id, done)
            return replace(task, duration=left, man_hours=None, max_crews=None)
        if row.actual_finish or row.percent_complete == 100:
            finish = row.actual_finish or row.finish
            end = self._end_of(task, row, finish) if finish else slot.end
            return replace(task, actual_start=slot.start, actual_end=max(end, slot.start))
        if self._problem.settings.now is not None:
            return replace(task, actual_start=slot.start, remaining=left)
        done = "There is no status date, so they are taken to be going as planned. With the setting Now, what is left"
        self._remarks.add("Tasks under way", task.id, f"{done} of them counts from then.")
        extra = (*task.extra, ("Complete in Project", f"{float(row.percent_complete):g}%"))
        return replace(task, actual_start=slot.start, extra=extra)

    def _with_constraints(self, task: Task, row: ProjectTask) -> Task:
        """A summary's earliest start holds for all under it."""
        floors = [task.not_before] if task.not_before is not None else []
        for summary in self._outline.above[row.uid]:
            if summary.constraint_date and summary.constraint is Constraint.START_NO_EARLIER_THAN:
                floor = self._minute(summary.constraint_date, summary)
                if floor > (self._problem.aircraft_by_name[task.aircraft].arrival or 0):
                    floors.append(floor)
            elif summary.constraint not in (Constraint.AS_SOON_AS_POSSIBLE, *_CEILINGS):
                self._remarks.add("Other constraints on summaries", summary.id, "They were left out.")
        pin = None
        if row.constraint is Constraint.AS_LATE_AS_POSSIBLE:
            self._remarks.add(
                "As-late-as-possible tasks", row.id, "They are planned like any other, and may come sooner."
            )
        elif row.constraint in _FLOORS + _PINS and row.constraint_date is None:
            self._remarks.add("Constraints without a date", row.id, "They were left out.")
        elif row.constraint in _FLOORS:
            floors.append(self._constrained_start(task, row))
        elif row.constraint in _PINS:
            pin = self._pin(task, row)
        if pin is not None and pin < (self._problem.settings.now or 0):
            self._remarks.add("Tasks that should have started by now", row.id, "Their fixed dates were left out.")
            pin = None
        if row.is_manual and pin is None and task.id in self._slots:
            start = self._slots[task.id].start
            choice = self._options.manual_tasks
            if choice == PINNED and start >= (self._problem.settings.now or 0):
                pin = start
                done = "Each is pinned to its start."
            elif choice == FREE:
                done = "They are planned like any other."
            else:
                floors.append(start)
                done = "Each has its start as its Not before. The setting Manual tasks can free or pin them."
            self._remarks.add("Manually scheduled tasks", row.id, done)
        if not floors and pin is None:
            return task
        return replace(task, not_before=max(floors, default=None), pinned_start=pin)

    def _constrained_start(self, task: Task, row: ProjectTask) -> int:
        assert row.constraint_date is not None
        minute = self._minute(row.constraint_date, row)
        if row.constraint not in _AT_THE_FINISH:
            return minute
        done = "Each is now a Pinned start or a Not before, as much earlier as the task takes."
        self._remarks.add("Constraints on the finish of tasks", row.id, done)
        if self._plan.has_times:
            return self._start_to_end_at(task, minute)
        latest = self._start_to_end_at(task, minute + DAY)
        slot = self._slots.get(task.id)
        return slot.start if slot and minute <= slot.end <= minute + DAY else latest

    def _pin(self, task: Task, row: ProjectTask) -> int:
        wished = self._constrained_start(task, row)
        slot = self._slots.get(task.id)
        if not self._plan.has_times and slot and wished <= slot.start < wished + DAY:
            return slot.start
        pin = self._first_working(task, wished)
        if pin != wished and self._plan.has_times:
            self._remarks.add(
                "Tasks that must start outside working hours", row.id, "They start when work next begins."
            )
        return pin

    def _with_due_dates(self, tasks: dict[str, Task]) -> tuple[Aircraft, ...]:
        """Only an aircraft can be due. So any other deadline is kept in a column, which is added to `tasks`."""
        of_aircraft: dict[str, list[ProjectTask]] = defaultdict(list)
        for name, row in self._rows.items():
            of_aircraft[tasks[name].aircraft].append(row)
        last = {name: self._last_ones(rows) for name, rows in of_aircraft.items()}
        due: dict[str, int] = {}
        for row in self._outline.rows.values():
            if (deadline := self._deadline(row, tasks)) is None:
                continue
            work = [tasks[one.id] for one in self._outline.work_of(row)]
            released = {task.aircraft for task in work if task.id in last[task.aircraft]}
            for name in released:
                due[name] = min(deadline, due.get(name, deadline))
            if released:
                self._remarks.add("Deadlines on an aircraft's last work", row.id, "Each is now that aircraft's Due.")
                continue
            done = (
                "Only an aircraft can be due, so they do not steer the plan. "
                f'They are kept under "{FINISH_BY}", and Solve says which are missed.'
            )
            self._remarks.add("Other deadlines and no-later-than constraints", row.id, done)
            assert self._problem.settings.start is not None
            moment = self._problem.settings.start + timedelta(minutes=deadline)
            if moment.time() == time.min:  # or it would read as the whole of the next day
                moment -= timedelta(days=1)
            for task in work:
                extra = dict(task.extra)
                known = extra.get(FINISH_BY)
                extra[FINISH_BY] = min(moment, known, key=last_moment) if isinstance(known, datetime) else moment
                tasks[task.id] = replace(task, extra=tuple(extra.items()))
        return tuple(replace(aircraft, due=due.get(aircraft.name)) for aircraft in self._problem.aircraft)

    def _last_ones(self, rows: list[ProjectTask]) -> set[str]:
        """Those that end last in the file and that none of the others follows. Without dates, the last such row."""
        followed = {name for row in rows for name in self._problem.task_by_id[row.id].after}
        ends = {row.id: self._slots[row.id].end for row in rows if row.id in self._slots}
        if not ends:
            return set([row.id for row in rows if row.id not in followed][-1:])
        latest = max(ends.values())
        return {name for name, end in ends.items() if end == latest}

    def _deadline(self, row: ProjectTask, tasks: Mapping[str, Task]) -> int | None:
        """The earlier of its deadline and the end that a no-later-than constraint allows."""
        to_day_end = 0 if self._plan.has_times else DAY
        ends = [self._minute(row.deadline, row) + to_day_end] if row.deadline else []
        if row.constraint in _CEILINGS and row.constraint_date:
            minute = self._minute(row.constraint_date, row)
            if row.constraint is Constraint.FINISH_NO_LATER_THAN:
                ends.append(minute + to_day_end)
            elif task := tasks.get(row.id):
                ends.append(self._roster.slot(replace(task, actual_start=None), minute, task.crews).end)
            else:
                self._remarks.add("Other constraints on summaries", row.id, "They were left out.")
        return min(ends, default=None)

    def _with_splits(self, task: Task, row: ProjectTask) -> Task:
        if not row.splits or row.actual_finish:
            return task
        self._remarks.add("Split tasks", row.id, "They may be split here too, but Solve need not keep the gaps.")
        return replace(task, can_split=True)

    def _in_pieces(self, task: Task, row: ProjectTask, whole: Slot, people: tuple[str, ...]) -> Slot:
        """With the file's gaps, if its parts add up to the task."""
        if not row.splits or task.is_recorded:
            return whole
        parts = (Slot(self._minute(since, row), self._minute(until, row), task.crews) for since, until in row.splits)
        stretches = [stretch for part in parts for stretch in self._roster.staffable(task, part, people)]
        if not stretches or sum(end - start for start, end in stretches) != task.minutes(task.crews):
            return whole
        members = self._problem.members
        pieces = [
            Piece(group, start, end, crews, tuple(name for name in people if name in members.get(group, ()))[:crews])
            for start, end in stretches
            for group, crews in needs_of(task, task.crews)
        ]
        return Slot(stretches[0][0], stretches[-1][1], task.crews).with_details(pieces=pieces)

    def _note_other_end(self, row: ProjectTask, slot: Slot) -> None:
        """Project may give a finish as the start of the next working time, which is no difference."""
        if row.finish is None or row.percent_complete == 100 or row.actual_finish:
            return
        finish = self._minute(row.finish, row)
        task = self._problem.task_by_id[row.id]
        if self._plan.has_times:
            between = Slot(min(finish, slot.end), max(finish, slot.end), task.crews)
            differs = bool(self._roster.staffable(task, between))
            if not differs and finish > slot.end and any(link.to_end for link in task.links):
                self._note_early_end(task, slot)
        else:
            differs = not finish <= slot.end <= finish + DAY
        if differs:
            done = "They keep their starts. Their ends follow from their durations, the shifts and the progress."
            self._remarks.add("Tasks that end at another time than in Project", row.id, done)

    def _note_early_end(self, task: Task, slot: Slot) -> None:
        tasks = self._problem.task_by_id
        links = (link for link in task.links if link.to_end and link.earlier in self._slots)
        if any(
            cleared(self._roster, one, tasks[one.earlier], self._slots[one.earlier], task) > slot.end for one in links
        ):
            done = "Here they end with their work, too soon for a link. Solve moves them a little."
            self._remarks.add("Tasks that Project ends only when work next begins", task.id, done)


def _has_begun(row: ProjectTask) -> bool:
    return bool(row.actual_start or row.actual_finish or row.percent_complete)
