"""Every action that the window offers."""

from __future__ import annotations

from hangar_planner.files import exports
from hangar_planner.gui.dialogs.what_if import QUESTIONS, Question
from hangar_planner.gui.shell import context as when
from hangar_planner.gui.shell import issue_actions, progress_actions, view_actions
from hangar_planner.gui.shell.action import Action, Standard
from hangar_planner.gui.shell.context import Context

OTHER_EXPORTS = (".pdf", ".png", ".svg", ".csv", ".xml")


def _export_as(ending: str) -> Action:
    return Action(ending, f"{exports.KINDS[ending]}…", lambda c: c.exporting.export(ending), when.has_plan)


def _what_if(name: str, question: Question) -> Action:
    return Action(
        name,
        f"{question.title}…",
        lambda c: c.planning.what_if(question),
        when.has_tasks,
        icon=question.icon,
        shown=lambda c: bool(c.document.problem.people) or not question.needs_people,
    )


def _show_people(context: Context) -> None:
    context.workspace.show_panel(context.workspace.tables)
    context.workspace.tables.show_people()


# fmt: off
_FILE = (
    Action("new", "&New plan", lambda c: c.files.new(), icon="new", keys=Standard.New),
    Action("open", "&Open…", lambda c: c.files.open(), icon="open", keys=Standard.Open),
    Action("import", "&Import with options…", lambda c: c.files.open(with_dialog=True),
           hint="Choose the columns, units and crews yourself."),
    Action("package", "&Add a work package…", lambda c: c.files.add_package(), when.is_open,
           hint="Brings in another file's tasks beside these."),
    Action("update", "&Update from file…", lambda c: c.files.update(), when.is_open,
           hint="Takes a newer version of the tasks, and keeps pins and progress."),
    Action("add_people", "A&dd people or a roster…", lambda c: c.files.add_people(), when.is_open,
           hint="Brings in a list of people, a skills matrix or a month's roster from another file."),
    Action("save", "&Save", lambda c: c.files.save(), when.is_open, icon="save", keys=Standard.Save,
           hint="Saves every scenario in one project file."),
    Action("save_as", "Sa&ve as…", lambda c: c.files.save_as(), when.is_open, keys="Ctrl+Shift+S"),
    Action("export", "&Export…", lambda c: c.exporting.export(), when.is_open, icon="workbook", keys="Ctrl+E",
           hint="Writes a workbook to circulate."),
    *map(_export_as, OTHER_EXPORTS),
    Action("print", "&Print…", lambda c: c.exporting.print(), when.has_plan, icon="print", keys=Standard.Print,
           hint="Shift sheets, the morning's status, a report for an owner, or the Gantt. Also as PDF."),
    Action("template", "Save the empty &template…", lambda c: c.files.save_template()),
    Action("close", "&Close", lambda c: c.files.close(), when.is_open, keys="Ctrl+W"),
    Action("quit", "E&xit", lambda c: c.quit(), keys="Ctrl+Q"),
)
_EDIT = (
    Action("undo", "&Undo{undo}", lambda c: c.document.stack.undo(), when.can_undo, icon="undo", keys=Standard.Undo),
    Action("redo", "&Redo{redo}", lambda c: c.document.stack.redo(), when.can_redo, icon="redo",
           keys="Ctrl+Y Ctrl+Shift+Z"),
    Action("keep", "Keep the &change", lambda c: c.document.keep(), when.has_review, keys="F8"),
    Action("discard", "D&iscard the change", lambda c: c.document.discard(), when.has_review, keys="Shift+F8"),
    Action("changes", "S&how changes", lambda c: c.workspace.show_panel(c.workspace.changes), when.has_review,
           keys="Ctrl+F8"),
    Action("add", "&Add a task…", lambda c: c.tasks.add(), when.is_open, icon="add", keys="Ins"),
    Action("edit", "&Edit task…", lambda c: c.tasks.edit(), when.has_selection, icon="edit"),
    Action("duplicate", "&Duplicate", lambda c: c.tasks.duplicate(), when.has_selection, icon="duplicate",
           keys="Ctrl+D"),
    Action("delete", "De&lete", lambda c: c.tasks.delete(), when.has_selection, icon="delete", keys="Del"),
    Action("pin", "&Pin or unpin", lambda c: c.tasks.pin(), when.has_selection, icon="pin", keys="P",
           hint="A pinned task keeps its start in every solve and re-plan."),
    Action("link", "Lin&k in the order selected", lambda c: c.links.link_selected(), when.has_several_selected,
           icon="link", keys="L"),
    Action("split", "Spli&t…", lambda c: c.pieces.split(), when.has_work_ahead, icon="split", keys="S",
           hint="Cuts the task in two, so that each piece can have its own time and crews."),
    Action("join", "&Join the pieces", lambda c: c.pieces.join(), when.is_split, keys="J", shown=when.is_split,
           hint="Lays the task out in one run again, and turns its Can split off."),
    Action("all", "&Select all", lambda c: c.workspace.board.select_all(), when.has_tasks,
           keys=Standard.SelectAll),
    Action("find", "&Find", lambda c: c.workspace.find_tasks(), when.has_tasks, icon="find", keys=Standard.Find),
)
_PLAN = (
    Action("push", "Push &work along", lambda c: c.editing.switch_pushing(), when.is_open, icon="push",
           is_on=lambda c: c.editing.pushes,
           hint="On: later work moves so that an edited plan stays valid. Off: it stays, and conflicts are listed."),
    Action("follow", "Re-sol&ve as I edit", lambda c: c.editing.switch_re_solving(), when.is_open, icon="re-solve",
           is_on=lambda c: c.editing.re_solves,
           hint="After each edit, re-plans as a what-if does, moving as little as it can. Dragged tasks are pinned."),
    Action("solve", "&Solve", lambda c: c.solving.start(), when.can_solve, icon="solve", keys="F5",
           hint="Looks for the best dates, starting from the current plan. Much work may move."),
    Action("fresh", "Solve from s&cratch", lambda c: c.solving.start(fresh=True), when.can_solve, keys="Ctrl+F5",
           hint="Ignores the current plan. Pins and progress hold."),
    Action("stop", "S&top", lambda c: c.solving.stop(), when.is_solving, icon="stop", keys="Shift+F5",
           hint="Keeps the best plan so far."),
    Action("repair", "&Repair conflicts", lambda c: c.editing.repair(), when.has_conflicts, icon="repair", keys="F7"),
    Action("people", "&People and roster", _show_people, when.is_open,
           hint="List a group's people, and the plan names who does each task."),
    Action("stability", "&Keeping the plan stable…", lambda c: c.planning.choose_stability(), when.is_open),
)
_MORNING = (
    Action("today", "&Today", lambda c: c.workspace.switch_today(), when.has_plan, icon="today", keys="Ctrl+T",
           is_on=lambda c: c.workspace.shows_today,
           hint="Shows what each group does on a shift, and the morning's steps. Choose it again for the Gantt."),
)
_WHAT_IF = (
    *(_what_if(name, question) for name, question in QUESTIONS.items()),
    Action("newcomer", "Can we take this {aircraft}?", lambda c: c.analyses.open("newcomer"), when.has_plan,
           icon="new-aircraft", hint="Finds its best arrival, and the earliest release that makes no other later."),
    Action("branch", "&New scenario…", lambda c: c.scenarios.branch(), when.is_open, icon="branch", keys="Ctrl+B"),
    Action("rename", "&Rename this scenario…", lambda c: c.scenarios.rename(), when.is_open),
    Action("baseline", "Make this the &baseline", lambda c: c.scenarios.make_baseline(), when.is_not_baseline),
    Action("drop", "&Delete this scenario", lambda c: c.scenarios.delete(), when.has_scenarios),
    Action("compare", "&Compare scenarios…", lambda c: c.scenarios.compare(), when.has_scenarios, icon="compare"),
)
_EXPLAIN = (
    Action("why", "&Why here?", lambda c: c.workspace.show_why(), when.is_open, icon="why", keys="F4",
           hint="What a release or a task waits for, in hours."),
    Action("advice", "What would &help most?", lambda c: c.analyses.open("advice"), when.has_plan, icon="advice",
           hint="Tries more crews, overtime and other changes, and shows what each gains and costs."),
    Action("man_hours", "&Man-hour plan", lambda c: c.analyses.open("man_hours"), when.has_plan, icon="group",
           hint="Hours planned against hours available, week by week."),
    Action("risk", "How &sure is the date?", lambda c: c.analyses.open("risk"), when.has_plan, icon="risk"),
)
_TOOLS_AND_HELP = (
    Action("search", "&Search settings…", lambda c: c.planning.choose_search(), icon="settings"),
    Action("searches", "&Which search is best?", lambda c: c.analyses.open("searches"), when.has_tasks,
           icon="experiment"),
    Action("manual", "&Manual", lambda c: c.help.manual(), icon="manual", keys="F1"),
    Action("about", "&About", lambda c: c.help.about()),
)
# fmt: on

ACTIONS = (
    *_FILE,
    *_EDIT,
    *view_actions.ACTIONS,
    *_PLAN,
    *_MORNING,
    *progress_actions.ACTIONS,
    *issue_actions.ACTIONS,
    *_WHAT_IF,
    *_EXPLAIN,
    *_TOOLS_AND_HELP,
)
