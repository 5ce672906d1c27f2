"""What sixty issues add to a project of 20,000 tasks, as ratios to the same project without them.

python -m tests.benchmarks.issues

Each day a hundredth of the work is done, ten tasks are added, and a share of the open work moves.
"""

import gc
import random
import tempfile
import time
import tracemalloc
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from hangar_planner import ANY, Problem, Schedule, Settings, Shift, Task
from hangar_planner.analysis.hours import hours_of
from hangar_planner.analysis.revision import Comparison, revision_of
from hangar_planner.files.project_file import load_project, save_project
from hangar_planner.model import edits
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.project import Project
from hangar_planner.model.schedule import Slot

TASKS, ISSUES, DAYS = 20_000, 60, 100
START = datetime(2027, 3, 1)


def card(name, number):
    return Task(
        id=name,
        aircraft=f"XX-{number // 400:03}",
        group=f"Group {number % 12}",
        description=f"Synthetic card {number}",
        man_hours=2,
        phase=number % 5,
        zone=f"Zone {number % 9}",
    )


def lived(share):
    """The project on the day after its last issue."""
    rng = random.Random(1)
    shifts = [Shift(start=hour * HOUR, end=(hour + 8) % 24 * HOUR) for hour in (6, 14, 22)]
    tasks = [card(f"T{number:05}", number) for number in range(TASKS)]
    problem = Problem(tasks=tasks, shifts=shifts, settings=Settings(start=START, tasks_at_once=ANY))
    starts = {task.id: number * DAYS * DAY // TASKS for number, task in enumerate(tasks)}
    slots = {name: Slot(start, start + 2 * HOUR) for name, start in starts.items()}
    project = Project.of(problem, Schedule(slots))
    for day in range(1, ISSUES + 1):
        project, now = project.issued(START), day * DAY
        edited = [card(f"F{day}-{k}", day * TASKS // DAYS) for k in range(10)]
        slots |= {task.id: Slot(now + DAY, now + DAY + 2 * HOUR) for task in edited}
        for task in problem.tasks:
            start, end, _ = slots[task.id]
            if end <= now and task.actual_end is None:
                edited.append(replace(task, actual_start=start, actual_end=end))
            elif start > now and rng.random() < share:
                slots[task.id] = Slot(start + 5, end + 5)
        problem = edits.with_settings(edits.with_tasks(problem, edited), now=now)
        project = project.with_plan(problem, Schedule(slots))
    return project


def seconds(work):
    """The least processor time of three."""
    times = []
    for _ in range(3):
        gc.collect()
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def costs(project, path):
    saving = seconds(lambda: save_project(path, project))
    opening = seconds(lambda: load_project(path))
    tracemalloc.start()
    opened = load_project(path)
    memory = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert opened == project
    return {"File, MB": path.stat().st_size / 1e6, "Save, s": saving, "Open, s": opening, "Memory, MB": memory / 1e6}


def report(share, path):
    project = lived(share)
    plan = project.scenario
    bare, full = costs(Project((plan,)), path), costs(project, path)
    print(f"\n{share:.0%} of the open work moves each day")
    for name in bare:
        print(
            f"  {name:12} {bare[name]:6.2f} without issues, {full[name]:6.2f} with: {full[name] / bare[name]:.1f} times"
        )
    as_issued = project.issued(START)
    for name, work in {
        "Issuing": lambda: project.issued(START),
        "Telling that nothing changed": lambda: revision_of(
            as_issued.with_plan(plan.problem, Schedule(plan.schedule.slots))
        ),
        "Listing the changes": lambda: Comparison.of(project).changes.lines(),
        "Rebuilding the first issue": lambda: project.issues[0],
        "One aircraft's hours": lambda: hours_of("XX-020", plan.problem, plan.schedule, project.issues),
    }.items():
        print(f"  {name}: {seconds(work):.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for moving in (0.1, 1):
            report(moving, Path(folder) / "plan.hangar")
