"""All of one task's columns in a form."""

from __future__ import annotations

from PySide6.QtWidgets import QDialogButtonBox, QFormLayout, QWidget

from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.files.columns import Column
from hangar_planner.gui.common.editors import editor_for, line_of
from hangar_planner.gui.common.notation import as_typed, local_notation
from hangar_planner.gui.common.widgets import Label, row
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.wording import Terms, capital, listing

_TASKS = columns.TASKS
_OF_PEOPLE = ("Licence", "Independent of", "Can hand over", "Pinned people")


def _unused_columns(problem: Problem) -> list[Column]:
    """Those for people, splitting and a choice of group, where the plan has no use for them so far."""
    tasks = problem.own_tasks
    is_used = {
        "Or group": problem.has_choice_of_group,
        "Can split": problem.settings.can_split or any(task.can_split is not None for task in tasks),
        "Licence": any(task.licences for task in tasks),
        "Independent of": any(task.independent_of for task in tasks),
        "Can hand over": any(not task.can_hand_over for task in tasks),
        "Pinned people": any(task.pinned_people for task in tasks),
    }
    if problem.people:
        is_used |= dict.fromkeys(_OF_PEOPLE, True)
    return [_TASKS[name] for name, used in is_used.items() if not used]


def edit_task(parent: QWidget, problem: Problem, task: Task, details: str = "") -> tuple[Problem, str] | None:
    """The problem with the task changed, or added if it is not in it yet, and the task's id.

    `details` says who the plan has on it and when.
    """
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
    notation = kinds.Notation(problem.settings.start, task_ids=problem.task_by_id)
    before = {column: as_typed(_TASKS.cell(task, column, notation)) for column in shown}
    halves, editors = [QFormLayout(horizontalSpacing=10, verticalSpacing=6) for _ in range(2)], {}
    if details:
        form.fields.addRow(Label(details, bold=True, wrap=True))
    form.fields.addRow(row(*halves, spacing=24))
    unused = _unused_columns(problem)
    usual = [column for column in shown if column not in unused]
    half_of = {column: halves[2 * place >= len(usual)] for place, column in enumerate(usual)}
    half_of |= {column: halves[2 * place >= len(unused)] for place, column in enumerate(unused)}
    for column in sorted(half_of, key=lambda column: half_of[column] is halves[1]):  # in the order of Tab
        title = {"Aircraft": capital(terms.aircraft), "Group": capital(terms.group)}.get(column.name, column.name)
        editor = editors[column] = editor_for(problem, column)
        editor.setAccessibleName(title)
        editor.setToolTip(column.help)
        line_of(editor).setText(before[column])
        if column.kind in kinds.MOMENTS:
            line_of(editor).setPlaceholderText(f"such as {as_typed(kinds.write_moment(0, notation))}")
        half_of[column].addRow(Label(title), editor)
        half_of[column].setRowVisible(editor, column not in unused)

    def show_unused() -> None:
        for column in unused:
            half_of[column].setRowVisible(editors[column], True)
        editors[unused[0]].setFocus()
        more.hide()
        form.grow()

    if unused:
        more = form.buttons.addButton("&More fields", QDialogButtonBox.ButtonRole.ResetRole)
        more.setToolTip(listing(column.name for column in unused))
        more.clicked.connect(show_unused)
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
        index = len(problem.own_tasks) if is_new else list(problem.task_by_id).index(task.id)
        changed = table_edits.with_cells(problem, _TASKS, {index: typed}, local_notation())
        return changed, changed.tasks[index].id

    return form.answer(make)
