"""Today, paper, sickness and progress with named people, from the window."""

from dataclasses import replace

import pytest
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.issuing import issue_dialog
from hangar_planner.gui.printing.choice import Kind
from hangar_planner.gui.progress.due_work import WHO
from hangar_planner.gui.state.document import Review
from hangar_planner.gui.state.review_words import review_words
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import DAY, HOUR, Absence, Group, Overtime
from hangar_planner.model.project import Project
from tests.gui.planner import CONTROL, ENTER, LEFT, Key, fill, named, press
from tests.gui.test_paper import printed, texts, wait_for_pages
from tests.gui.test_progress import question_on_recording, shown
from tests.helpers import task
from tests.small_team import in_pieces, named_plan, staffed

CASE = staffed(
    task("fit", 2 * HOUR, description="Fit the pump"),
    task("inspect", independent_of=("fit",), after=("fit",)),
    task("test", 3 * HOUR, licences=("B1",), after=("inspect",), not_before=13 * HOUR),
)
PLAN = named_plan(CASE, fit=(6, "E2"), inspect=(8, "E1"), test=(13, "E1", "L1"))


@pytest.fixture
def lead(planner):
    planner.open(CASE, PLAN)
    return planner


@pytest.fixture
def today(lead):
    press(lead.window, "Today")
    lead.qtbot.waitUntil(lambda: not Worker.running, timeout=30_000)
    return lead.space.today


def lines(today):
    return [" | ".join(filter(None, (*line.cells[:2], *line.cells[5:7]))) for line in today.cards.content.lines]


def menu_on(today, text):
    row = next(row for row, line in enumerate(lines(today)) if text in line)
    viewport = today.cards.viewport()
    point = today.cards.visualRect(today.cards.content.index(row, 0)).center()
    QTest.mouseClick(viewport, LEFT, pos=point)
    QApplication.sendEvent(
        viewport, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, viewport.mapToGlobal(point))
    )
    return QApplication.activePopupWidget()


def about_the_issue(planner):
    return issue_dialog._about(planner.document, 1, None)


def who(planner, name):
    return people_of(planner.document.schedule.slots[name].pieces)


def test_today_names_who_works_who_takes_over_and_who_is_idle(lead, today):
    assert lines(today) == [
        "G: 3 cards, 1 handed on · 3 people on duty",
        "Nothing to do: E3",
        "06:00-08:00 | fit | E2",
        "08:00-09:00 | inspect | E1",
        "13:00-14:00 | test | E1 | Hand on 2 h to L1",
    ]
    lead.pick(menu_on(today, "inspect"), "Show the list of E1")
    assert lines(today)[0] == "E1 (G, B1) · Mon 1 Mar, early, 06:00-14:00: 2 cards, 6 h free"
    assert lines(today)[1:3] == ["06:00-08:00 | Free", "08:00-09:00 | inspect"]
    fill(today, "For how long", "Week")
    assert today.title.text() == "E1 · Mon 1 Mar to Sun 7 Mar" and len(lines(today)) == 4 + 7
    fill(today, "List", "By person")
    fill(today, "For how long", "Shift")
    with lead.answering(lambda dialog: wait_for_pages(lead, dialog, "E1", "E2", "E3") or dialog.reject()):
        press(today, "Print lists…")


def test_a_plan_without_people_offers_nothing_about_them(user):
    press(user.window, "Today")
    assert not user.space.today.listed.isVisible()
    assert not any(user.window.menus.actions[name].isVisible() for name in ("off_sick", "person_overtime"))


@pytest.mark.usefixtures("themed", "solver")
def test_the_sheets_and_the_lists_have_the_names():
    project = Project.of(CASE, PLAN)
    early, late = texts(printed(project, Kind.SHIFT_SHEETS))
    assert "Hand on 2 h to L1" in early and "Nothing to do\nE3" in early and "Take over from E1" in late
    pages = texts(printed(project, Kind.PERSON_LISTS, days=(0, DAY)))
    assert [page.count("Fit the pump") for page in pages] == [0, 1, 0, 0, 0]
    (page,) = texts(printed(project, Kind.PERSON_LISTS, days=(0, DAY), shift="late", shares_pages=True))
    assert "L2" in page and "E2" not in page and "DRAFT" in page


def test_somebody_is_off_sick_from_their_name_and_only_people_are_swapped(lead, today):
    def answer(form):
        assert named(form, "Effect").text().endswith("06:00 – 14:00. E2 is on 1 task then: fit.")
        lead.keys(ENTER)

    with lead.answering(answer):
        lead.pick(menu_on(today, "fit"), "E2 is off sick")
    lead.wait_for_solver()
    assert lead.document.problem.absences == (Absence(person="E2", start=6 * HOUR, end=14 * HOUR),)
    assert lead.space.headline.banner_text.text().startswith(
        "E2 is off sick. No release changes. No task moved. 1 task went to other people: fit to E3."
    )
    press(lead.window, "Discard")
    assert lead.document.schedule == PLAN


def test_a_typed_date_counts_and_a_name_must_be_one_persons(lead):
    def answer(form):
        fill(form, "Person", "L")
        assert named(form, "Effect").text() == 'Person: "L" could be L1 and L2.'
        fill(form, "Person", "l2")
        named(form, "Person").completer().popup().hide()
        named(form, "For").setCurrentRow(1)
        assert "8 h of work lost" in named(form, "Effect").text()
        fill(form, "Until", "2027-03-03")
        press(form, "Record")

    with lead.answering(answer):
        lead.choose("away")
    assert lead.document.problem.absences == (Absence(person="L2", start=6 * HOUR, end=3 * DAY),)


def test_crews_without_names_can_still_be_away(planner):
    case = replace(CASE, groups=(*CASE.groups, Group(name="Contractor", crews=2)))
    planner.open(case, PLAN)
    with planner.answering("Crews without names…", "Record"):
        planner.choose("away")
    assert [(row.group, row.crews) for row in planner.document.problem.absences] == [("Contractor", 1)]


def test_overtime_follows_the_end_of_the_chosen_persons_shift(lead):
    def answer(form):
        named(form, "Person").setCurrentIndex(3)
        press(form, "Try it")

    with lead.answering(answer):
        lead.choose("person_overtime")
    lead.wait_for_solver()
    assert lead.document.problem.overtime == (Overtime(person="L1", start=22 * HOUR, end=DAY),)


def test_the_second_inspection_goes_to_somebody_else_when_its_inspector_did_the_work(lead):
    def answer(window):
        fill(window, "Now", "2027-03-01 08:00")
        lead.keys("fit", ENTER, "b", "E9", ENTER)
        assert window.complaint.text() == 'Done by: nobody is called "E9".'
        fill(window, "Done by", "e1")
        lead.keys(ENTER)
        assert shown(window, WHO) == {"fit": "E1"}
        lead.keys(ENTER)

    with lead.answering(answer):
        lead.choose("progress")
    lead.wait_for_solver()
    assert who(lead, "fit") == ("E1",) and who(lead, "inspect") in [("E2",), ("E3",)]
    assert lead.document.view.is_valid


def test_an_inspection_of_ones_own_work_is_recorded_only_after_a_warning(lead):
    def answer(window):
        fill(window, "Now", "2027-03-01 10:00")
        lead.keys("fit", ENTER, "b", "E1", ENTER)
        assert window.warning.text() == "inspect counts as not started, as E1 worked on fit."
        fill(window, "Search", "inspect")
        window.grid.selectRow(0)
        lead.keys("a")
        assert window.warning.text().startswith("E1 worked on both fit and inspect")
        assert "until it is corrected" in question_on_recording(window, "Record anyway")

    with lead.answering(answer):
        lead.choose("progress")
    assert lead.document.problem.task_by_id["inspect"].actual_end == 9 * HOUR


def test_who_takes_over_a_started_task_is_kept_beside_who_had_it(lead):
    def answer(window):
        fill(window, "Now", "2027-03-01 07:00")
        lead.keys("fit", ENTER, "b", "E3", ENTER)
        assert shown(window, WHO) == {"fit": "E2, E3"}
        lead.keys(ENTER)

    with lead.answering(answer):
        lead.choose("progress")
    lead.wait_for_solver()
    assert who(lead, "fit") == ("E2", "E3") and not lead.document.problem.task_by_id["fit"].pinned_people


def test_the_banner_says_when_discard_changes_more_than_keep(lead):
    view = lead.document.view
    pushed = named_plan(CASE, fit=(7, "E2"), inspect=(9, "E1"), test=(13, "E1", "L1"))
    review = Review(PLAN, view.measures, lambda: None, "E2 is away", if_discarded=pushed)
    assert "Discard would change more tasks than Keep" in review_words(review, view)
    assert "Discard" not in review_words(replace(review, if_discarded=PLAN), view)


def test_a_finding_has_a_licence_and_a_second_inspection(lead):
    rows = "Found in\tHours\tLicence\tIndependent of\nfit\t1\t{}\t\nfit\t1\t\tfit-F1\n"

    def answer(window):
        QApplication.clipboard().setText(rows.format("B2"))
        lead.keys((Key.Key_V, CONTROL))
        assert window.complaint.text().startswith("Row 1, Licence: Nobody in G holds B2 for A.")
        window.grid.item(0, 9).setText("B1")
        window.grid.item(1, 11).setText("4")
        assert window.complaint.text() == "Row 2, People: G has at most 3 on duty at once."
        window.grid.item(1, 11).setText("2")
        press(window, "Add and re-plan")

    with lead.answering(answer):
        lead.choose("findings")
    lead.wait_for_solver()
    assert lead.document.view.is_valid and lead.document.problem.tasks[-1].independent_of == ("fit-F1",)
    assert len(who(lead, "fit-F2")) == 2
    assert set(who(lead, "fit-F1")) <= {"E1", "L1"} and set(who(lead, "fit-F1")).isdisjoint(who(lead, "fit-F2"))


def test_a_doubtful_record_is_in_the_headline_and_is_told_before_an_issue(planner):
    case = staffed(task("fit", licences=("B1",), actual_start=6 * HOUR, actual_end=7 * HOUR), task("z"), now=8 * HOUR)
    planner.open(case, named_plan(case, fit=in_pieces((6, 7, "E3")), z=(8, "E1")))
    planner.key("F5")
    planner.wait_for_solver()
    card = planner.space.headline.quality
    assert (card.main.text(), card.detail.text()) == ("Check the record", "E3 worked on fit without licence B1")
    assert "Check the record: E3 worked on fit without licence B1." in about_the_issue(planner)


def test_one_person_on_two_started_cards_is_no_lack_of_crews(planner):
    case = staffed(*(task(name, 2 * HOUR, actual_start=6 * HOUR) for name in "ab"), now=7 * HOUR)
    planner.open(case, named_plan(case, a=in_pieces((6, 8, "E1")), b=in_pieces((6, 8, "E1"))))
    about = about_the_issue(planner)
    assert "E1 is on two started cards" in about and "Too few crews" not in about
