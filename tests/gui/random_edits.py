"""Whatever a planner might do next, for the undo property and the soak run."""

from contextlib import suppress
from dataclasses import replace

from hangar_planner.files import columns, table_edits
from hangar_planner.files.errors import FileError
from hangar_planner.gui.common.notation import local_notation
from hangar_planner.gui.gantt.dragging import END, MOVE, Drag
from hangar_planner.model import what_if
from hangar_planner.model.edits import EditError


def random_edit(window, rng):
    document = window.document
    problem, view = document.problem, document.view
    names = rng.sample(list(problem.task_by_id), 2)
    document.select(names)

    def drag():
        if names[0] in view.index and not problem.task_by_id[names[0]].is_recorded:
            moving = Drag(view, names[0], names[: rng.randint(1, 2)], rng.choice((MOVE, MOVE, END)))
            moving.steer(rng.randint(-300, 600), rng.choice((None, None, "Airframe")) if moving.grip == MOVE else None)
            window.tasks.drop(moving)

    def cell(table, row, title, text):
        window.editing.edit(
            "Edit", table_edits.with_cells(problem, table, {row: {table[title]: text}}, local_notation())
        )

    def scenarios():
        project = document.project
        if len(project.scenarios) < 3:
            document.do("Branch", replace(document.state, project=project.branched(project.scenario)))
        else:
            rng.choice(
                (
                    window.scenarios.delete,
                    window.scenarios.make_baseline,
                    lambda: window.scenarios.switch(rng.randrange(3)),
                )
            )()

    with suppress(EditError, FileError):
        rng.choice(
            (
                drag,
                drag,
                drag,
                scenarios,
                window.tasks.pin,
                lambda: rng.random() < 0.3 and window.links.link_selected(),
                window.tasks.duplicate if len(problem.tasks) < 70 else window.tasks.delete,
                lambda: cell(columns.TASKS, rng.randrange(len(problem.tasks)), "Man-hours", str(rng.randint(1, 4))),
                lambda: cell(columns.SHIFTS, 0, "Crews", str(rng.randint(4, 6))),
                window.editing.switch_pushing,
                lambda: view.conflicts and window.editing.repair(),
                lambda: window.editing.what_if(
                    "Late part", what_if.late_part(problem, names[:1], rng.randint(0, 3000))
                ),
                window.solving.start,
            )
        )()
