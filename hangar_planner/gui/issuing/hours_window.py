"""Each aircraft's hours against the first issued plan, and its release from issue to issue."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from hangar_planner.analysis.hours import Hours, hours_of
from hangar_planner.files import kinds
from hangar_planner.gui.analyses.results import export_tables
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.widgets import Label, ListTable, button, column, row
from hangar_planner.gui.dialogs.lists import Table
from hangar_planner.gui.issuing.following import FollowingWindow
from hangar_planner.gui.issuing.hours_plots import HoursPlot, ReleasePlot, named_curves
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import headlines
from hangar_planner.model.issues import History
from hangar_planner.model.problem import DAY, HOUR, Settings
from hangar_planner.model.progress import earned_hours, planned_hours, spent_hours
from hangar_planner.model.shifts import midnight_before
from hangar_planner.model.wording import capital, moment, sooner_or_later, span

_MOST_ROWS = 6


@dataclass(frozen=True)
class _Found:
    view: PlanView
    overview: Table
    hours: Hours
    releases: dict[int, int]
    """The chosen aircraft's, by revision."""


def _find(view: PlanView, history: History, aircraft: str | None) -> _Found | None:
    names = [visit.aircraft for visit in view.measures.visits]
    if view.schedule is None or not names:
        return None
    if aircraft not in names:
        now = view.problem.settings.now or 0
        aircraft = next((visit.aircraft for visit in view.measures.visits if visit.end > now), names[0])
    assert aircraft is not None
    forecasts = history.releases(view.problem)
    releases = {
        summary.revision: forecast[aircraft]
        for summary, forecast in zip(history.summaries, forecasts, strict=True)
        if aircraft in forecast
    }
    return _Found(view, _overview(view, forecasts), hours_of(aircraft, view.problem, view.schedule, history), releases)


def _overview(view: PlanView, forecasts: list[dict[str, int]]) -> Table:
    """A row for each aircraft."""
    planned: dict[str, float] = defaultdict(float)
    earned: dict[str, float] = defaultdict(float)
    spent: dict[str, float] = defaultdict(float)
    for task, crews in zip(view.tasks, view.crews.tolist(), strict=True):
        if task.is_reserve or task.group in view.stand_ins:
            continue
        planned[task.aircraft] += planned_hours(task)
        earned[task.aircraft] += earned_hours(task, crews)
        spent[task.aircraft] += spent_hours(task)
    reserves = {name: round(reserve.minutes / HOUR) for name, reserve in view.problem.reserves.items()}
    rows = []
    for visit in view.measures.visits:
        name = visit.aircraft
        first = next((forecast[name] for forecast in forecasts if name in forecast), None)
        rows.append(
            (
                name,
                round(planned[name]),
                *([reserves.get(name)] if reserves else []),
                round(earned[name]),
                round(spent[name]) if spent[name] else None,
                moment(view.problem.settings, visit.end),
                headlines.margin(visit),
                "not issued" if first is None else sooner_or_later(visit.end - first),
            )
        )
    hours = ("Planned (h)", "Reserve (h)") if reserves else ("Planned (h)",)
    headers = (*hours, "Earned (h)", "Spent (h)", "Released", "Against due", "Against its first issue")
    return (capital(view.terms.aircraft), *headers), rows


def _verdict(hours: Hours) -> str:
    total = max(hours.planned.total, hours.earned.total)
    text = f"{hours.aircraft} has earned {hours.earned.total:,.0f} of {total:,.0f} man-hours"
    if hours.spent is not None:
        text += f", and the bookings read so far have {hours.spent.total:,.0f} spent"
    if hours.issued is None:
        return f"{text}. Issue the plan to have something to measure that against."
    lead = round(hours.lead)
    standing = f"{abs(lead):,} h {'ahead' if lead > 0 else 'behind'}" if lead else "on plan"
    text += f". On the work of revision {hours.revision} it is {standing}"
    if hours.slip > 0:
        text += f", {'and' if lead < 0 else 'but'} its release has slipped by {span(hours.slip)}"
    text += "."
    if growth := round(total) - round(hours.issued.total):
        text += f" The work has {'grown' if growth > 0 else 'shrunk'} by {abs(growth):,} h since."
    return text


def _day_by_day(hours: Hours, settings: Settings) -> Table:
    """The curves at each midnight and at Now. A cell is empty where its curve says nothing."""
    curves = named_curves(hours)
    now = settings.now or 0
    minutes = [int(minute) for curve in curves.values() for minute in curve.minutes[[0, -1]]]
    moments = sorted({now, *range(midnight_before(settings, min(minutes)), max(minutes) + DAY, DAY)})
    rows = []
    for minute in moments:
        cells: list[object] = [kinds.write_moment(minute, kinds.Notation(settings.start))]
        for curve in curves.values():
            is_known = curve is hours.issued or (minute >= now if curve is hours.planned else minute <= now)
            cells.append(round(curve.at(minute), 1) if is_known else None)
        rows.append(cells)
    return ("By", *(f"{name} (h)" for name in curves)), rows


class HoursWindow(FollowingWindow):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Hours and releases")
        self.found: _Found | None = None
        self._aircraft: str | None = None
        self.table = ListTable("Hours")
        self.table.selectionModel().currentRowChanged.connect(self._choose)
        self.verdict = Label(bold=True, wrap=True)
        self.hours = HoursPlot()
        self.releases = ReleasePlot()
        self.main_button = button("Close", self.accept)
        self.first_field = self.table
        plots = row(self.hours, self.releases)
        plots.setStretch(0, 3)
        plots.setStretch(1, 2)
        about = Label(
            "Earned hours are the planned hours of the work that is done. Spent hours are those booked.", "faint"
        )
        foot = row(about, None, button("&Export…", self._export), self.main_button)
        self.setLayout(column(self.table, self.verdict, plots, foot, margin=12, grow=plots))
        self.resize(1160, 660)
        theme.current.changed.connect(self.refresh)

    def turn_to(self, aircraft: str) -> None:
        self._aircraft = aircraft
        self.refresh()

    def _choose(self) -> None:
        place = self.table.currentIndex().row()
        if place >= 0 and (name := str(self.table.content.rows[place][0])) != self._aircraft:
            self.turn_to(name)

    def work(self) -> Callable[[], _Found | None]:
        view, history, aircraft = self.document.view, self.document.project.issues, self._aircraft
        return lambda: _find(view, history, aircraft)

    def display(self, result: _Found | None) -> None:
        self.found = result
        if result is None:  # the plan has been undone
            self.hide()
            return
        problem, name = result.view.problem, result.hours.aircraft
        names = [visit.aircraft for visit in result.view.measures.visits]
        if self._aircraft not in names:
            self._aircraft = name
        chosen = names.index(self._aircraft)
        self.table.fill(*result.overview)
        self.table.fit_height(_MOST_ROWS)
        self.table.selectRow(chosen)
        self.verdict.say(_verdict(result.hours))
        self.hours.show_hours(result.hours, problem.settings)
        self.releases.show_releases(result.releases, result.view.measures.visits[names.index(name)], problem.settings)

    def _export(self) -> None:
        if (found := self.found) is None:
            return
        settings, name = found.view.problem.settings, found.hours.aircraft
        notation = kinds.Notation(settings.start)
        releases = [(revision, kinds.write_moment(end, notation)) for revision, end in found.releases.items()]
        tables = {
            "Overview": found.overview,
            f"Hours of {name}": _day_by_day(found.hours, settings),
            f"Releases of {name}": (("Revision", "Forecast release"), releases),
        }
        export_tables(self, f"Hours of {name}", tables)
