"""Rules that each task must meet by itself."""

from __future__ import annotations

from collections.abc import Iterator

from hangar_planner.model.checker.evidence import Evidence, Violation
from hangar_planner.model.roster import fixed_team
from hangar_planner.model.wording import count, listing, span, task_name


def completeness(plan: Evidence) -> Iterator[Violation]:
    for task in plan.problem.tasks:
        if task.id not in plan.schedule.slots:
            yield Violation("missing", f"{task_name(task)} is not in the plan.", (task.id,))
    for task_id in plan.schedule.slots:
        if task_id not in plan.problem.task_by_id:
            yield Violation("unknown", f"The plan holds {task_id}, which is not a task.", (task_id,))


def progress(plan: Evidence) -> Iterator[Violation]:
    for task, slot in plan.placed:
        if task.actual_start is not None:
            recorded = plan.roster.slot(task, task.actual_start, max(1, slot.crews), slot.group, fixed_team(task, slot))
            if slot.pieces and task.actual_end is None and plan.problem.may_split(task):
                recorded = recorded._replace(end=slot.end)  # its pieces decide that, and have a rule of their own
            if slot[:2] != recorded[:2]:
                message = (
                    f"{task_name(task)} is {'under way' if task.actual_end is None else 'done'}, so it runs from "
                    f"{plan.when(recorded.start)} to {plan.when(recorded.end)}, "
                    f"not from {plan.when(slot.start)} to {plan.when(slot.end)}."
                )
                yield Violation("progress", message, (task.id,), slot.start)


def groups(plan: Evidence) -> Iterator[Violation]:
    for task, slot in plan.planned:
        if slot.group is not None and slot.group not in task.group_choices:
            message = f"{task_name(task)} is given to {slot.group}, but only {listing(task.group_choices)} can do it."
            yield Violation("group", message, (task.id,), slot.start)


def crew_sizes(plan: Evidence) -> Iterator[Violation]:
    for task, slot in plan.planned:
        if slot.crews == task.crews or slot.pieces or task.is_milestone:
            continue
        if slot.crews not in (choices := task.done_by(slot.group).crew_choices):
            allowed = f"{choices[0]} to {choices[-1]}" if len(choices) > 1 else f"{task.crews}"
            message = f"{task_name(task)} has {count(slot.crews, 'crew')}, but takes {allowed}."
            yield Violation("crew size", message, (task.id,), slot.start)


def working_time(plan: Evidence) -> Iterator[Violation]:
    for task, slot in plan.planned:
        if slot.pieces:
            continue
        stretches, needed = plan.stretches[task.id], task.done_by(slot.group).minutes(max(1, slot.crews))
        if slot.end - slot.start == needed and stretches == [slot[:2]]:
            continue
        worked = sum(end - start for start, end in stretches) if needed else slot.end - slot.start
        if needed and slot.end > slot.start and (not stretches or stretches[0][0] != slot.start):
            lacking = "the crews it needs are not on duty"
            if task.licences and plan.problem.people:
                lacking = f"those on duty cannot staff it with {listing(task.licences)}"
            message = f"{task_name(task)} starts at {plan.when(slot.start)}, when {lacking}."
            yield Violation("shift", message, (task.id,), slot.start)
        elif worked != needed:
            message = f"{task_name(task)} gets {span(worked)} of working time, but takes {span(needed)}."
            yield Violation("duration", message, (task.id,), slot.start)
        elif needed and stretches[-1][1] != slot.end:
            over = plan.when(stretches[-1][1])
            message = f"{task_name(task)} ends at {plan.when(slot.end)}, but its work is over at {over}."
            yield Violation("duration", message, (task.id,), slot.start)
        elif len(stretches) > 1 and not task.can_pause:
            message = f"{task_name(task)} must be done in one piece, but pauses at {plan.when(stretches[0][1])}."
            yield Violation("pause", message, (task.id,), stretches[0][1])


def earliest_starts(plan: Evidence) -> Iterator[Violation]:
    problem = plan.problem
    for task, slot in plan.planned:
        limits = (
            ("arrival", problem.aircraft_by_name[task.aircraft].arrival, "{} arrives"),
            ("not before", task.not_before, "its Not before"),
            ("now", problem.settings.now, "Now"),
            ("start", 0, "the plan's start"),
        )
        for rule, limit, name in limits:
            if limit is not None and slot.start < limit:
                message = (
                    f"{task_name(task)} starts at {plan.when(slot.start)}, "
                    f"before {name.format(task.aircraft)} at {plan.when(limit)}."
                )
                yield Violation(rule, message, (task.id,), slot.start)
                break


def pins(plan: Evidence) -> Iterator[Violation]:
    for task, slot in plan.planned:
        if task.pinned_start is not None and slot.start != task.pinned_start:
            message = (
                f"{task_name(task)} is pinned to {plan.when(task.pinned_start)}, but starts at {plan.when(slot.start)}."
            )
            yield Violation("pin", message, (task.id,), slot.start)
