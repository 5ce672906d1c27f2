"""Fills the Gantt's own menus: the meaning of colour, the filter, the splitting of rows and the times to go to."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from hangar_planner.gui.common.widgets import menu_text
from hangar_planner.gui.gantt.display import COLOUR_MEANINGS, Display
from hangar_planner.gui.gantt.plan_board import PlanBoard
from hangar_planner.gui.state.facets import AIRCRAFT, GROUP, ORIGIN, PERSON, PHASE, STATUS, ZONE
from hangar_planner.model import wording
from hangar_planner.model.problem import DAY
from hangar_planner.model.shifts import midnight_before, shifts_between

_DAYS_AT_HAND = 14
_MOST_PEOPLE_IN_ONE_LIST = 25


def _title(display: Display, by: str) -> str:
    terms = display.view.terms
    words = {AIRCRAFT: terms.aircraft, GROUP: terms.group, ORIGIN: "planned or found"}
    return menu_text(wording.capital(words.get(by, by)))


def add_switch(menu: QMenu, text: str, act: Callable[[], object], *, is_on: bool, is_offered: bool = True) -> None:
    action = menu.addAction(text, act)
    action.setCheckable(True)
    action.setChecked(is_on)
    action.setEnabled(is_offered)


def add_submenu(menu: QMenu, title: str, fill: Callable[[QMenu], None]) -> None:
    """It is filled when it opens, and deleted with its entry: clearing a menu leaves submenus behind."""
    submenu, entry = QMenu(title, menu), menu.addAction(title)
    entry.setMenu(submenu)
    entry.destroyed.connect(submenu.deleteLater)
    submenu.aboutToShow.connect(partial(fill, submenu), Qt.ConnectionType.SingleShotConnection)


def _says_no_plan(board: PlanBoard, menu: QMenu) -> bool:
    if not board.display.view.tasks:
        menu.addAction("There is no plan yet").setEnabled(False)
    return not board.display.view.tasks


def fill_colours(board: PlanBoard, menu: QMenu) -> None:
    if _says_no_plan(board, menu):
        return
    display = board.display
    for meaning in COLOUR_MEANINGS:
        add_switch(
            menu,
            _title(display, meaning),
            partial(board.colour_by, meaning),
            is_on=meaning == display.colour_by,
            is_offered=meaning != PHASE or display.view.has_phases,
        )


def fill_splits(board: PlanBoard, menu: QMenu) -> None:
    if _says_no_plan(board, menu):
        return
    for text, split in (("Whole", None), ("By zone", ZONE), ("By phase", PHASE)):
        add_switch(menu, text, partial(board.split_by, split), is_on=split == board.by[AIRCRAFT].split)


def fill_filter(board: PlanBoard, menu: QMenu) -> None:
    """Offers only what tells some of this plan's tasks from others."""
    if _says_no_plan(board, menu):
        return
    display = board.display
    for by in (AIRCRAFT, GROUP, ZONE, PHASE, STATUS, ORIGIN):
        places = display.view.facet(by).of_task
        if by in (AIRCRAFT, GROUP, STATUS) or by in display.only or places.min() < places.max():
            chosen = f" ({len(display.only[by])})" if by in display.only else ""
            add_submenu(menu, _title(display, by) + chosen, partial(_fill_names, board, by))
    if display.view.problem.people or PERSON in display.only:
        chosen = f" ({len(display.only[PERSON])})" if PERSON in display.only else ""
        add_submenu(menu, f"Person{chosen}", partial(_fill_people, board))
    menu.addSeparator()
    menu.addAction("Clear filter", board.clear_filter).setEnabled(bool(display.only))


def _fill_people(board: PlanBoard, menu: QMenu) -> None:
    """Many people come under their groups."""
    people, chosen = board.display.view.people, board.display.only.get(PERSON, frozenset())

    def fill(names: list[str], menu: QMenu) -> None:
        for name in names:
            text = f"{menu_text(name)}\t{len(people.tasks_of(name)):,}"
            add_switch(menu, text, partial(board.switch_filter, PERSON, name), is_on=name in chosen)

    for group, names in people.by_group.items():
        if len(people.index) <= _MOST_PEOPLE_IN_ONE_LIST:
            fill(names, menu)
        elif names:
            add_submenu(menu, menu_text(group), partial(fill, names))


def _fill_names(board: PlanBoard, by: str, menu: QMenu) -> None:
    view, chosen = board.display.view, board.display.only.get(by, frozenset())
    facet = view.facet(by)
    sizes = dict(zip(facet.names, np.bincount(facet.of_task, minlength=len(facet.names)).tolist(), strict=True))
    if by == GROUP:
        sizes |= {name: len(lanes.tasks) for name, lanes in view.lanes(GROUP).items()}
    for name in dict.fromkeys([*sizes, *sorted(chosen)]):
        size = sizes.get(name, 0)
        add_switch(
            menu,
            f"{menu_text(name)}\t{size:,}",
            partial(board.switch_filter, by, name),
            is_on=name in chosen,
            is_offered=size > 0 or name in chosen,
        )


def fill_times(board: PlanBoard, menu: QMenu) -> None:
    """Now, and the days from yesterday on with their shifts. A long plan's other days are a level further down."""
    if _says_no_plan(board, menu):
        return
    view = board.display.view
    settings, (first, last) = view.problem.settings, view.extent
    days = range(midnight_before(settings, first), last, DAY)
    begin = first
    if settings.now is not None:
        menu.addAction(f"Now, {wording.moment(settings, settings.now)}", board.go_to_now)
        menu.addSeparator()
        begin = settings.now - DAY
    skipped = max(0, min((begin - days.start) // DAY, len(days) - _DAYS_AT_HAND))
    _fill_days(board, days[skipped : skipped + _DAYS_AT_HAND], menu)
    if len(days) > _DAYS_AT_HAND:
        menu.addSeparator()
        add_submenu(menu, "All days", partial(_fill_days, board, days))


def _fill_days(board: PlanBoard, days: range, menu: QMenu) -> None:
    """Many days come in runs of a week or more."""
    settings, run = board.display.view.problem.settings, 1
    while len(days) > 30 * run or (run == 1 and len(days) > _DAYS_AT_HAND):
        run *= 7
    for k in range(0, len(days), run):
        some, title = days[k : k + run], wording.day(settings, days[k])
        if len(some) == 1:
            add_submenu(menu, title, partial(_fill_shifts, board, days[k]))
        else:
            add_submenu(menu, f"{title} to {wording.day(settings, some[-1])}", partial(_fill_days, board, some))


def _fill_shifts(board: PlanBoard, midnight: int, menu: QMenu) -> None:
    problem, show = board.display.view.problem, board.timeline.show_period
    menu.addAction("The whole day", partial(show, midnight, midnight + DAY))
    for shift in shifts_between(problem, midnight, midnight + DAY):
        if shift.start >= midnight and (shift.start, shift.end) != (midnight, midnight + DAY):
            text = wording.capital(shift.name_and_hours(problem.settings))
            menu.addAction(text, partial(show, shift.start, shift.end))
