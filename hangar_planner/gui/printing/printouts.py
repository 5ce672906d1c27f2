"""From a choice to its pages."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.analysis.revision import issue_to_compare
from hangar_planner.analysis.running import Watch
from hangar_planner.analysis.slack import slacks
from hangar_planner.gui.printing.changes import latest_changes_table
from hangar_planner.gui.printing.choice import Choice, Kind
from hangar_planner.gui.printing.gantt_pages import overview_pages, task_pages
from hangar_planner.gui.printing.owner_report import OwnerReport
from hangar_planner.gui.printing.paper import Page, Printout, Stamp
from hangar_planner.gui.printing.person_sheets import person_sheets
from hangar_planner.gui.printing.shift_sheets import shift_sheets
from hangar_planner.gui.printing.status_page import Forecast, status_page
from hangar_planner.gui.printing.tables import table_pages
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import wording
from hangar_planner.model.briefing import Briefing
from hangar_planner.model.problem import DAY
from hangar_planner.model.project import Project
from hangar_planner.model.shift_work import ShiftWork
from hangar_planner.model.shifts import midnight_before


class Printouts:
    """Lays out whatever can be printed of one plan. What the choices share is worked out once."""

    def __init__(self, view: PlanView, stamp: Stamp, project: Project) -> None:
        assert view.schedule is not None
        self.view = view
        self.work = ShiftWork(view.problem, view.schedule)
        self._stamp = stamp
        self._project = project
        self.issues = project.issues
        self._briefing: Briefing | None = None

    def lay_out(self, choice: Choice, watch: Watch) -> Printout:
        if choice.kind is Kind.OWNER_REPORT:
            assert choice.aircraft is not None
            report = OwnerReport(self.view.problem, self.work.schedule, choice.aircraft)
            # The project's name may hold that of another customer.
            stamp = replace(self._stamp, name=choice.aircraft)
            pages = list(report.pages(lists_open_work=choice.lists_open_work))
            return Printout(f"{choice.aircraft} {choice.kind.value}", stamp, pages)
        return Printout(self._name(choice), self._stamp, self._pages(choice, watch))

    def _pages(self, choice: Choice, watch: Watch) -> list[Page]:
        pages: list[Page] = []
        if choice.kind is Kind.STATUS:
            midnight = choice.days[0] if choice.days else midnight_before(self.view.problem.settings, self.work.now)
            pages.append(status_page(self._briefed(watch), midnight, self._earlier_forecast()))
        if choice.kind in (Kind.OVERVIEW, Kind.WHOLE_PLAN):
            pages += overview_pages(self.view, choice)
        if choice.kind in (Kind.TASKS, Kind.WHOLE_PLAN):
            pages += task_pages(self.view, choice)
        if choice.kind in (Kind.SHIFT_SHEETS, Kind.WHOLE_PLAN):
            pages += shift_sheets(self._briefed(watch), choice, watch)
        if choice.kind is Kind.PERSON_LISTS:
            pages += person_sheets(self._briefed(watch), choice, watch)
        if choice.lists_changes and (changes := latest_changes_table(self._project, choice.group, choice.aircraft)):
            pages += table_pages(changes)
        return pages

    def _name(self, choice: Choice) -> str:
        words = [self._stamp.name, choice.kind.value, choice.aircraft, choice.person or choice.group]
        if choice.days is not None:
            days = (wording.day(self.view.problem.settings, day) for day in (choice.days[0], choice.days[1] - DAY))
            words.append(" to ".join(dict.fromkeys(days)))
        return " ".join(filter(None, [*words, choice.shift]))

    def _briefed(self, watch: Watch) -> Briefing:
        if self._briefing is None:
            slack = slacks(self.view.problem, self.work.schedule, watch) if self.view.is_valid else {}
            self._briefing = Briefing(self.work, issue_to_compare(self._project), slack)
        return self._briefing

    def _earlier_forecast(self) -> Forecast | None:
        """That of the last issue. For a plan that is that issue, the meeting wants the one before."""
        place = -1 if self._stamp.is_draft else -2
        if len(self.issues) < -place:
            return None
        return Forecast(self.issues.summaries[place].revision, self.issues.releases(self.view.problem)[place])
