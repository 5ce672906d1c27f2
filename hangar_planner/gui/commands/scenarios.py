"""Branching, naming, switching, deleting and comparing scenarios."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from hangar_planner.gui.analyses.scenarios import Compared, ScenariosWindow
from hangar_planner.gui.common.workers import wait_for
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.edits import EditError
from hangar_planner.model.project import Project


class Scenarios:
    """Each command but comparing is one step of undo."""

    def __init__(self, window: QWidget, document: Document) -> None:
        self._window = window
        self._document = document

    def _do(self, text: str, project: Project) -> None:
        document, scenario = self._document, project.scenario
        view = None
        state = replace(document.state, project=project)
        if scenario.schedule is not document.schedule:
            document.leaving.emit()
            view = wait_for(
                self._window, "Checking the plan…", lambda: PlanView(scenario.problem, scenario.schedule).prepared()
            )
            state = replace(state, came_with_conflicts=bool(view.conflicts))
        document.do(text, state, view)

    def _ask_name(self, title: str, about: str, suggestion: str) -> str | None:
        form = Form(self._window, title, about)
        name = form.text("Name", suggestion)

        def make() -> str:
            if not name():
                raise EditError("Give it a name.")
            return name()

        return form.answer(make)

    def branch(self) -> None:
        about = "A copy of this scenario to try things in. This one stays as it is."
        if name := self._ask_name("New scenario", about, f"Scenario {len(self._document.project.scenarios) + 1}"):
            project = self._document.project
            self._do(f"New scenario {name}", project.branched(replace(project.scenario, name=name)))

    def rename(self) -> None:
        if name := self._ask_name("Rename scenario", "", self._document.project.scenario.name):
            self._do(f"Rename to {name}", self._document.project.renamed(self._document.project.current, name))

    def switch(self, index: int) -> None:
        project = self._document.project
        if index != project.current:
            self._do(f"Switch to {project.scenarios[index].name}", replace(project, current=index))

    def delete(self) -> None:
        project = self._document.project
        self._do(f"Delete scenario {project.scenario.name}", project.without(project.current))

    def make_baseline(self) -> None:
        project = self._document.project
        self._do(f"Make {project.scenario.name} the baseline", replace(project, baseline=project.current))

    def compare(self) -> None:
        project = self._document.project
        others = [scenario for k, scenario in enumerate(project.scenarios) if k != project.baseline]
        baseline = project.scenarios[project.baseline]
        if len(others) > 1:
            form = Form(
                self._window,
                "Compare scenarios",
                f"Choose the scenarios to set beside the baseline, {baseline.name}.",
                "Compare",
            )
            ticks = [
                (scenario, form.tick(scenario.name, k < 3 or scenario is project.scenario))
                for k, scenario in enumerate(others)
            ]
            others = form.answer(lambda: [scenario for scenario, ticked in ticks if ticked()]) or []
        if others:
            compared = wait_for(self._window, "Comparing…", lambda: Compared([baseline, *others]))
            ScenariosWindow(self._window, compared).show()
