import csv
import re
from dataclasses import replace
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pytest
from PySide6.QtCore import QBuffer, QThread, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from hangar_planner import Schedule, read_workbook
from hangar_planner.analysis.revision import revision_of
from hangar_planner.analysis.running import Watch
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.printing import paper
from hangar_planner.gui.printing.choice import Choice, Kind
from hangar_planner.gui.printing.paper import Printout, Stamp
from hangar_planner.gui.printing.printouts import Printouts
from hangar_planner.gui.printing.shift_sheets import note_lines
from hangar_planner.gui.printing.tables import Column, Table, flowing_pages, table_pages
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.briefing import Note
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.project import Project
from tests.gui.planner import fill, press
from tests.gui.printer import print_into
from tests.gui.two_customers import CASE, PLAN
from tests.helpers import plan, problem, task

pytestmark = pytest.mark.usefixtures("themed", "solver")

NEVER_ISSUED = Project.of(CASE, PLAN)
ISSUED = NEVER_ISSUED.issued(datetime(2027, 3, 1, 5, 30))
CHANGED = ISSUED.with_plan(CASE, Schedule(PLAN.slots | plan(CASE, radio=DAY + 17 * HOUR).slots))
MONDAY = (0, DAY)


def printed(project, kind, name="Week 9", **choice):
    view = PlanView(project.scenario.problem, project.scenario.schedule)
    printouts = Printouts(view, Stamp(name, revision_of(project)), project)
    return printouts.lay_out(Choice(kind=kind, **choice), Watch())


def texts(printout):
    """All that is written on each page."""
    pages = []
    for number in range(1, len(printout.pages) + 1):
        buffer, drawing = QBuffer(), QSvgGenerator()
        drawing.setOutputDevice(buffer)
        with QPainter(drawing) as painter:
            printout.paint_page(painter, number)
        root = ElementTree.fromstring(buffer.data().data())
        pages.append("\n".join(element.text or "" for element in root.iter("{http://www.w3.org/2000/svg}text")))
    return pages


def wait_for_pages(planner, dialog, *beginnings):
    def are_shown():
        titles = [page.title for page in dialog.printout.pages] if dialog.printout else []
        return len(titles) == len(beginnings) and all(map(str.startswith, titles, beginnings))

    planner.qtbot.waitUntil(are_shown, timeout=30_000)


@pytest.mark.parametrize(
    ("choice", "sheets"),
    [
        ({}, ["Avionics Mon early", "Airframe Mon early", "Avionics Mon late", "Avionics Tue late"]),
        ({"days": (DAY, 2 * DAY)}, ["Avionics Tue late"]),
        ({"shift": "late"}, ["Avionics Mon late", "Avionics Tue late"]),
        ({"group": "Airframe"}, ["Airframe Mon early"]),
        ({"aircraft": "XX-TWO"}, ["Airframe Mon early", "Avionics Tue late"]),
    ],
)
def test_each_chosen_shift_of_each_group_has_a_page_of_its_own(choice, sheets):
    pages = printed(NEVER_ISSUED, Kind.SHIFT_SHEETS, **choice).pages
    assert [re.sub(r"(\w+) · (\w+) \d Mar, (\w+),.*", r"\1 \2 \3", page.title) for page in pages] == sheets


def test_a_shift_that_is_over_gets_no_sheet():
    started = replace(CASE.tasks[0], actual_start=6 * HOUR)
    case = replace(CASE, tasks=[started], settings=replace(CASE.settings, now=15 * HOUR))
    (page,) = printed(Project.of(case, plan(case, wiring=6 * HOUR)), Kind.SHIFT_SHEETS).pages
    assert "late" in page.title


def test_a_shift_sheet_tells_the_handover_and_what_decides_a_release():
    early, late = texts(printed(NEVER_ISSUED, Kind.SHIFT_SHEETS, days=MONDAY, group="Avionics"))
    assert {"Repair the wiring loom", "Hand on 4 h", "Decides a release"} <= set(early.splitlines())
    assert {"14:00-18:00", "Take over"} <= set(late.splitlines())


@pytest.mark.parametrize(
    ("project", "mark"),
    [
        (NEVER_ISSUED, "DRAFT · Not issued"),
        (ISSUED, "Revision 1, issued"),
        (CHANGED, "DRAFT · Changed since revision 1"),
    ],
)
@pytest.mark.parametrize("kind", [kind for kind in Kind if kind is not Kind.PERSON_LISTS])  # this case has no people
def test_every_page_carries_the_revision(project, mark, kind):
    pages = texts(printed(project, kind, aircraft="XX-ONE"))
    assert pages and all(mark in page for page in pages)


def test_the_latest_changes_follow_the_sheets_of_the_groups_that_they_concern():
    project = ISSUED.with_plan(CASE, Schedule(PLAN.slots | plan(CASE, skin=10 * HOUR).slots))
    for group in ("Airframe", "Avionics"):
        sheets = texts(printed(project, Kind.SHIFT_SHEETS, days=MONDAY, group=group, lists_changes=True))
        assert len(sheets) == 2 and ("Change" in sheets[-1].splitlines()) == (group == "Airframe")


def test_the_gantt_pages_keep_to_the_chosen_days_and_aircraft():
    (page,) = texts(printed(ISSUED, Kind.TASKS, days=(DAY, 2 * DAY)))
    assert "Test the radio" in page and "Inspect the skin" not in page
    by_aircraft, _ = texts(printed(ISSUED, Kind.OVERVIEW, aircraft="XX-TWO"))
    assert "XX-TWO" in by_aircraft.splitlines() and "XX-ONE" not in by_aircraft.splitlines()


def test_the_status_says_how_releases_moved_also_once_that_plan_is_issued():
    for project in (CHANGED, CHANGED.issued(datetime(2027, 3, 1, 6))):
        (page,) = texts(printed(project, Kind.STATUS))
        assert {"Since revision 1", "2 h later", "no change"} <= set(page.splitlines())


def test_the_status_stays_one_page_and_counts_what_it_leaves_out():
    case = problem(*(task(f"t{n}", aircraft=f"AC{n}", group=f"G{n}", not_before=HOUR) for n in range(60)))
    (page,) = texts(printed(Project.of(case, plan(case, **dict.fromkeys(case.task_by_id, HOUR))), Kind.STATUS))
    aircraft = page[: page.index("\nBehind")]
    assert len(re.findall(r"^AC\d+$", aircraft, re.M)) + int(re.search(r"and (\d+) more", aircraft)[1]) == 60


def with_another_customer(other):
    own = {"aircraft": "XX-ONE", "group": "Avionics"}
    case = problem(
        task(f"{other} card", 2 * HOUR, other, "Avionics", description=f"Secret work on {other}", not_before=HOUR),
        task(f"{other} copy", HOUR, **own, description=f"Fit the pump robbed from {other.lower()}"),
        task("leak", HOUR, **own, description="Seal the leak", found_in=f"{other} card", not_before=DAY),
        phases=("Repair",),
    )
    return Project.of(case, plan(case, **{f"{other} card": HOUR, f"{other} copy": 3 * HOUR, "leak": DAY}))


def test_an_owners_report_shows_nothing_of_another_customer(tmp_path):
    files = []
    for other in ("XX-TWO", "Q-RIVAL"):
        choice = {"aircraft": "XX-ONE", "lists_open_work": True}
        report = printed(with_another_customer(other), Kind.OWNER_REPORT, f"Checks of {other}", **choice)
        text = "\n".join([report.name, *texts(report)])
        assert "Seal the leak" in text and "Fit the pump robbed from […]" in text
        assert not re.search(f"{other}|Secret|Checks of", text, re.IGNORECASE)
        report.write_pdf(tmp_path / "report.pdf", Watch())
        times_and_ids = rb"D:\d{14}|\d{4}-\d\d-\d\dT[\d:]{8}|uuid:[-\w]+|/ID \[[^\]]*\]"
        files.append(re.sub(times_and_ids, b"", (tmp_path / "report.pdf").read_bytes()))
    # So no part of the file, its fonts and metadata included, depends on the other customer.
    assert files[0] == files[1]


@pytest.mark.parametrize("lay_out", [table_pages, lambda table: flowing_pages("Title", "", [table, table])])
def test_long_tables_wrap_and_lose_no_word(lay_out):
    rows = [[f"row{n}", "<b>word</b> 🔧 " * n] for n in range(50)]
    pages = list(lay_out(Table("Long", [Column("Name", 1), Column("Text", 2)], rows)))
    words = " ".join(texts(Printout("", Stamp("", revision_of(ISSUED)), pages))).split()
    assert (
        len(pages) > 2 and words.count("<b>word</b>") == words.count("🔧") == words.count("row49") * sum(range(50)) > 0
    )


@pytest.fixture
def issued(planner):
    planner.open(CASE, PLAN)
    planner.document.do("Issue", replace(planner.document.state, project=ISSUED))
    return planner


def test_the_preview_follows_the_choices_and_saves_them_as_pdf(issued):
    path = issued.picks(issued.folder / "floor.pdf")

    def choose(dialog):
        wait_for_pages(issued, dialog, "Avionics", "Airframe", "Avionics")
        press(dialog, "Report for an owner")
        fill(dialog, "Aircraft", "XX-TWO")
        wait_for_pages(issued, dialog, "XX-TWO · progress report")
        press(dialog, "Shift sheets")
        fill(dialog, "From", "Tue 2 Mar")
        fill(dialog, "Shift", "Early")
        wait_for_pages(issued, dialog)
        assert not dialog.print_button.isEnabled()
        fill(dialog, "From", "Mon 1 Mar")
        fill(dialog, "Shift", "Late")
        wait_for_pages(issued, dialog, "Avionics · Mon 1 Mar, late", "Avionics · Tue 2 Mar, late")
        press(dialog, "Save as PDF…")

    with issued.answering(choose):
        issued.key("Ctrl+P")
    assert path.read_bytes().count(b"/Type /Page\n") == 2
    assert issued.window.status.currentMessage() == "Saved 2 pages as floor.pdf."


def test_the_printer_gets_the_pages_chosen_in_its_dialog(issued, monkeypatch):
    path = issued.folder / "printer.pdf"

    def send(dialog):
        wait_for_pages(issued, dialog, "Avionics", "Airframe", "Avionics")
        press(dialog, "Print…")

    print_into(path, monkeypatch, "1,3")
    with issued.answering(send):
        issued.choose("print")
    assert path.read_bytes().count(b"/Type /Page\n") == 2


def test_a_long_pdf_can_be_cancelled(issued, monkeypatch):
    path, drawing = issued.picks(issued.folder / "floor.pdf"), paper.paint_heading

    def slowly(*arguments):
        for worker in list(Worker.running):
            if worker is QThread.currentThread():
                worker.watch.cancel.wait(20)
        drawing(*arguments)

    def cancel():
        if type(dialog := QApplication.activeModalWidget()).__name__ == "_Waiting":
            press(dialog, "Cancel")

    def save(dialog):
        wait_for_pages(issued, dialog, "Avionics", "Airframe", "Avionics")
        timer = QTimer(interval=20)
        timer.timeout.connect(cancel)
        timer.start()
        press(dialog, "Save as PDF…")
        timer.stop()
        press(dialog, "Close")

    monkeypatch.setattr(paper, "paint_heading", slowly)
    with issued.answering(save):
        issued.choose(".pdf")
    assert not path.exists()


def test_the_status_bar_tells_whether_the_plan_is_still_the_issued_one(issued):
    label = issued.window.status.revision
    issued.qtbot.waitUntil(lambda: label.isVisible() and label.text().startswith("Revision 1"), timeout=30_000)
    issued.document.do("Move", replace(issued.document.state, project=CHANGED))
    issued.qtbot.waitUntil(lambda: label.text().startswith("Changed since revision 1"), timeout=30_000)
    issued.document.stack.setIndex(issued.document.stack.index() - 2)
    assert not label.isVisible()


def test_exports_from_the_window_carry_the_revision_and_leave_the_issues_unsaved(issued):
    mark = str(revision_of(ISSUED))
    for ending in (".xlsx", ".csv", ".xml", ".svg"):
        issued.picks(issued.folder / f"plan{ending}")
        issued.choose("export")
    book = openpyxl.load_workbook(issued.folder / "plan.xlsx")
    assert book["Summary"]["A2"].value == mark and {sheet.oddHeader.right.text for sheet in book} == {mark}
    assert read_workbook(issued.folder / "plan.xlsx").problem.layout.other_sheets == ()
    rows = csv.DictReader((issued.folder / "plan.csv").read_text(encoding="utf-8-sig").splitlines())
    assert {row["Revision"] for row in rows} == {mark}
    assert all(mark in (issued.folder / name).read_text(encoding="utf-8") for name in ("plan.xml", "plan.svg"))
    assert issued.document.is_modified


def test_a_shift_sheet_that_cuts_its_notes_short_keeps_the_late_aircraft():
    notes = [*(Note(name, "Behind", name) for name in "abcd"), Note("A", "1 h late", is_bad=True)]
    assert note_lines(notes) == ["A: 1 h late", "a: Behind", "b: Behind", "and 2 more"]


@pytest.mark.parametrize(("zone", "shown"), [(None, set()), ("Cockpit", {"Zone", "Cockpit"})])
def test_a_shift_sheet_has_a_column_for_zones_only_if_a_card_has_one(zone, shown):
    case = replace(CASE, tasks=[replace(CASE.tasks[0], zone=zone)])
    early, _ = texts(printed(Project.of(case, plan(case, wiring=6 * HOUR)), Kind.SHIFT_SHEETS))
    assert {"Zone", "Cockpit", "Hand on 4 h"} & set(early.splitlines()) == shown | {"Hand on 4 h"}
