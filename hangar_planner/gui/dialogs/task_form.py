"""All of one task's columns in a form."""

from __future__ import annotations

from PySide6.QtWidgets import QFormLayout, QWidget

from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.files.columns import Column
from hangar_planner.gui.common.editors import editor_for, line_of
from hangar_planner.gui.common.notation import as_typed, local_notation
from hangar_planner.gui.common.widgets import Label, row
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.wording import Terms, capital

_TASKS = columns.TASKS


def edit_task(parent: QWidget, problem: Problem, task: Task) -> tuple[Problem, str] | None:
    """The problem with the task changed, or added if it is not in it yet, and the task's id."""
    is_new, terms = task.id not in problem.task_by_id, Terms.of(problem.settings)
    form = Form(
        parent,
        "Add a task" if is_new else f"Task {task.id}",
        "Point at a field to see what it means.",
        "Add" if is_new else "OK",
    )
    form.setMinimumWidth(760)
    duration = columns.duration_column(problem)
    shown = [column for column in _TASKS.columns if column.field != "duration" or column is duration]
    shown.remove(_TASKS["Booking log"])  # too long for a field, and filled from files
    notation = kinds.Notation(problem.settings.start)
    before = {column: as_typed(_TASKS.cell(task, column, notation)) for column in shown}
    halves, editors = [QFormLayout(horizontalSpacing=10, verticalSpacing=6) for _ in range(2)], {}
    form.fields.addRow(row(*halves, spacing=24))
    for place, column in enumerate(shown):
        title = {"Aircraft": capital(terms.aircraft), "Group": capital(terms.group)}.get(column.name, column.name)
        editor = editors[column] = editor_for(problem, column)
        editor.setAccessibleName(title)
        editor.setToolTip(column.help)
        line_of(editor).setText(before[column])
        if column.kind in kinds.MOMENTS:
            line_of(editor).setPlaceholderText(f"such as {as_typed(kinds.write_moment(0, notation))}")
        halves[2 * place >= len(shown)].addRow(Label(title), editor)
    # Not the id, which a stray key would overwrite.
    likeliest = "Man-hours" if task.duration is None else duration.name
    form.first_field = editors[_TASKS["Description" if is_new else likeliest]]

    def make() -> tuple[Problem, str]:
        typed: dict[Column | str, str] = {}
        for column, editor in editors.items():
            text = line_of(editor).text()
            if text != before[column] or (is_new and text):
                typed[column] = text
        if is_new and _TASKS["Man-hours"] in typed and typed.get(duration) == before[duration]:
            del typed[duration]  # it was only suggested, and would overrule the man-hours
        index = len(problem.tasks) if is_new else list(problem.task_by_id).index(task.id)
        changed = table_edits.with_cells(problem, _TASKS, {index: typed}, local_notation())
        return changed, changed.tasks[index].id

    return form.answer(make)
